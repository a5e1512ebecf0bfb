"""Longest first on m identical machines has the worst case 4/3 − 1/(3m).

Source: Graham 1969.

Take two jobs of each size from m to 2m − 1, and a third of size m. The first 2m jobs
load each machine with 3m − 1, so the last ends at 4m − 1. The optimum is 3m.
"""

import splitmodel as sm


def instance(m):
    sizes = [*range(m, 2 * m), *range(m, 2 * m), m]
    return sm.Instance(sizes, machines=m, mode="nonpreemptive")


sizes = 2, 3, 4
computed = [sm.gap(instance(m), method="lpt").gap for m in sizes]
expected = [4 / 3 - 1 / (3 * m) for m in sizes]
print(computed, expected)
