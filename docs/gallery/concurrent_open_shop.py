"""For orders on tied machines, the gap of the parallel inequalities tends to 2.

Source: Mastrolilli, Queyranne, Schulz, Svensson and Uhan 2010.

Each set of r among n orders has a machine, with a unit job of each of them. The LP ends
every order at (r + 1)/2. Some best schedule has one sequence on all machines, and there
the h-th order ends at min(h, r). The ratio tends to 2r/(r + 1) as n grows.
"""

from itertools import combinations

import numpy as np

import splitmodel as sm


def instance(n, r):
    owner = np.array(list(combinations(range(n), r)))  # Indexed [machine, place].
    times = np.where(np.eye(len(owner)), 1, np.inf).repeat(r, axis=1)
    orders = [sm.Order(np.flatnonzero(owner == o).tolist()) for o in range(n)]
    whole = {"mode": "nonpreemptive", "objective": "weighted-completion"}
    return sm.Instance(times, orders=orders, **whole)


sizes = (3, 2), (4, 2), (4, 3)
computed = [sm.gap(instance(n, r), "parallel-inequalities").gap for n, r in sizes]
expected = [(n * r - r * (r - 1) / 2) / (n * (r + 1) / 2) for n, r in sizes]
print(computed, expected)
