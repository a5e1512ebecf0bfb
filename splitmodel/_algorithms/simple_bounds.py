"""Lower bounds that need no solver and hold for every instance."""

import numpy as np

from splitmodel._problem.arrays import Floats
from splitmodel._problem.instance import Instance


def ready_times(instance: Instance) -> Floats:
    """Returns when work on each pair can begin: one row for identical machines.

    A family's setup may be done for another job, before this one is released.
    """
    _, s, r = _rows(instance)
    return np.where(instance.family < 0, r + s, np.maximum(r, s))


def earliest_completion(instance: Instance) -> Floats:
    """Returns for each job a time before which no schedule completes it."""
    p, ready = _rows(instance)[0], ready_times(instance)
    if instance.mode == "nonpreemptive":
        return (ready + p).min(axis=0)

    parallel = instance.num_machines if instance.mode == "split" else 1
    return ready.min(axis=0) + p.min(axis=0) / parallel


def simple_bound(instance: Instance) -> float:
    """Returns a lower bound from each job alone and, for makespan, the mean load."""
    earliest = earliest_completion(instance)
    if instance.objective == "makespan":
        return max(float(earliest.max()), _least_work(instance) / instance.num_machines)
    if not instance.orders:
        return float(instance.weight @ earliest)
    return float(sum(o.weight * earliest[list(o.jobs)].max() for o in instance.orders))


def _least_work(instance: Instance) -> float:
    p, s, _ = _rows(instance)
    alone = instance.family < 0
    shared = np.full(len(instance.families), np.inf)
    np.minimum.at(shared, instance.family[~alone], s.min(axis=0)[~alone])
    work = (p + np.where(alone, s, 0)).min(axis=0).sum()
    return float(work + shared[np.isfinite(shared)].sum())


def _rows(instance: Instance) -> tuple[Floats, Floats, Floats]:
    rows = 1 if instance.identical else instance.num_machines
    return instance.processing[:rows], instance.setup[:rows], instance.release[:rows]
