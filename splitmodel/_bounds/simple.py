"""Lower bounds that need no solver and hold for every instance."""

import numpy as np

from splitmodel._problem import Instance, distinct_rows, earliest_completion


def simple_bound(instance: Instance) -> float:
    """Returns a lower bound from each job alone and, for makespan, the mean load."""
    earliest = earliest_completion(instance)
    if instance.objective == "makespan":
        return max(float(earliest.max()), _least_work(instance) / instance.num_machines)
    if not instance.orders:
        return float(instance.weight @ earliest)
    return float(sum(o.weight * earliest[list(o.jobs)].max() for o in instance.orders))


def _least_work(instance: Instance) -> float:
    p, s, _ = distinct_rows(instance)
    alone = instance.family < 0
    shared = np.full(len(instance.families), np.inf)
    np.minimum.at(shared, instance.family[~alone], s.min(axis=0)[~alone])
    work = (p + np.where(alone, s, 0)).min(axis=0).sum()
    return float(work + shared[np.isfinite(shared)].sum())
