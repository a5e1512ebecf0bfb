"""The gap of Skutella's convex quadratic relaxation tends to 3/2.

Source: Bansal, Srinivasan and Svensson 2016.

One machine has k unit jobs. A job of size k² may go to any of k other machines. The
optimum is k(k + 1)/2 + k². The relaxation spreads the long job, and then both terms of
its objective are k² + k. So the gap is (3k + 1)/(2k + 2).
"""

import numpy as np

import splitmodel as sm


def instance(k):
    times = np.full((k + 1, k + 1), np.inf)
    times[0, :k] = 1
    times[1:, k] = k**2
    return sm.Instance(times, mode="nonpreemptive", objective="weighted-completion")


sizes = 2, 3, 5
computed = [sm.gap(instance(k), "convex-quadratic").gap for k in sizes]
expected = [(3 * k + 1) / (2 * k + 2) for k in sizes]
print(computed, expected)
