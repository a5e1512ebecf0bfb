"""What the relaxations share."""

from typing import NamedTuple, Protocol

import numpy as np

from splitmodel._problem import Floats, Instance, distinct_rows


class Estimate(NamedTuple):
    """A bound on the weighted sum of completion times, and the times behind it."""

    bound: float
    completion: Floats


class Relaxation(Protocol):
    """Bounds the jobs' weighted completion time, whatever their weights."""

    @property
    def seconds(self) -> float:
        """Roughly what a call takes, judged by size alone so that runs repeat."""

    def __call__(self, weight: Floats) -> Estimate: ...


def charged_setups(instance: Instance, shared: bool) -> Floats:
    """Returns setups that the jobs can pay by themselves without ending later.

    A family's setup precedes all its jobs on a machine. Without release dates, one can
    put off a part of it until just before each job, so it may be ``shared`` out.
    Otherwise it is dropped. Barred pairs get no setup.
    """
    setup, family = distinct_rows(instance)[1], instance.family
    part = shared / np.bincount(family + 1)[family + 1]
    alone = (family < 0) | (np.bincount(family + 1)[family + 1] == 1)
    return np.where(np.isfinite(setup), setup, 0) * np.where(alone, 1, part)
