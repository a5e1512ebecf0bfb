"""With whole jobs, the gap of [LST] on m machines is at least 2 − 1/m.

Source: Lenstra, Shmoys and Tardos 1990, whose rounding has the factor 2.

Each machine has a job of its own, of size m − 1. One more job of size m may go
anywhere. The LP spreads it and has the value m, but a schedule needs 2m − 1.
"""

import numpy as np

import splitmodel as sm


def instance(m):
    own_jobs = np.where(np.eye(m), m - 1, np.inf)
    return sm.Instance(np.column_stack([own_jobs, np.full(m, m)]), mode="nonpreemptive")


sizes = 2, 3, 5
computed = [sm.gap(instance(m), "lst").gap for m in sizes]
expected = [2 - 1 / m for m in sizes]
print(computed, expected)
