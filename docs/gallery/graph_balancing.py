"""The gap of the LP for graph balancing tends to 7/4.

Source: Ebenlendr, Krčál and Sgall 2014.

Three paths join two machines. Along each, k + 1 jobs of size 1 alternate with k jobs of
size 1/2 − 1/(2k). Each machine also has a load of 1/4. The LP has the value 1. There
are more edges than machines, so one machine gets two, and the load 7/4 − 1/(2k).
"""

from itertools import pairwise

import numpy as np

import splitmodel as sm


def instance(k):
    machines = 6 * k + 2
    jobs = [([i], 1 / 4) for i in range(machines)]
    for inner in np.split(np.arange(2, machines), 3):
        for place, ends in enumerate(pairwise([0, *inner, 1])):
            jobs.append((list(ends), 1 / 2 - 1 / (2 * k) if place % 2 else 1))
    times = np.full((machines, len(jobs)), np.inf)
    for j, (ends, size) in enumerate(jobs):
        times[ends, j] = size
    return sm.Instance(times, mode="nonpreemptive")


sizes = 2, 4, 8
computed = [sm.gap(instance(k), "graph-balancing").gap for k in sizes]
expected = [7 / 4 - 1 / (2 * k) for k in sizes]
print(computed, expected)
