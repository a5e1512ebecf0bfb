"""The stretch of time that a model needs, and the orders that it is judged by."""

import numpy as np

from splitmodel._problem.arrays import Floats
from splitmodel._problem.batches import shares_setup
from splitmodel._problem.instance import Instance
from splitmodel._problem.orders import Order


def orders_of(instance: Instance) -> tuple[Order, ...]:
    """Returns the weighted sets of jobs that the instance's objective sums over."""
    return instance.objective.orders(instance)


def horizon(instance: Instance) -> float:
    """Returns a time by which some optimal schedule ends, in every mode.

    Take each job's quickest machine. Let T_k be the latest release date on those, plus
    the sizes on those of the first k jobs that an optimal schedule completes. Keep the
    jobs up to the last k with C_k ≤ T_k, and run the others one by one from T_k. Each
    of them then ends earlier than it did.
    """
    size = instance.processing + instance.setup
    quickest = (instance.release + size).argmin(axis=0), np.arange(instance.num_jobs)
    return float(instance.release[quickest].max() + size[quickest].sum())


def distinct_rows(instance: Instance) -> tuple[Floats, Floats, Floats]:
    """Returns processing, setup and release times: one row for identical machines."""
    rows = 1 if instance.identical else instance.num_machines
    return instance.processing[:rows], instance.setup[:rows], instance.release[:rows]


def ready_times(instance: Instance) -> Floats:
    """Returns when work on each pair of ``distinct_rows`` can begin.

    A shared setup may be done for another job, before this one is released.
    """
    _, s, r = distinct_rows(instance)
    return np.where(shares_setup(instance), np.maximum(r, s), r + s)


def earliest_completion(instance: Instance) -> Floats:
    """Returns for each job a time before which no schedule completes it."""
    p, ready = distinct_rows(instance)[0], ready_times(instance)
    pieces = 1 if instance.mode == "nonpreemptive" else instance.num_machines
    alone = (ready + p / pieces).min(axis=0)  # Some machine does at least that share.
    if instance.mode == "preemptive":
        return np.maximum(alone, ready.min(axis=0) + p.min(axis=0))
    return alone


def earliest_ends(instance: Instance) -> Floats:
    """Returns for each of ``orders_of`` a time before which nothing completes it.

    Without families, that is 0 only for an order that can complete at time 0.
    """
    p, s, _ = distinct_rows(instance)
    size = (p + np.where(shares_setup(instance), 0, s)).min(axis=0)
    alone, share = earliest_completion(instance), size / instance.num_machines
    members = (list(order.jobs) for order in orders_of(instance))
    return np.array([max(alone[jobs].max(), share[jobs].sum()) for jobs in members])


def own_setups(instance: Instance) -> Floats:
    """Returns the setups of ``distinct_rows`` that a job pays in every schedule."""
    return np.where(instance.family < 0, distinct_rows(instance)[1], 0)


def least_sizes(instance: Instance) -> Floats:
    """Returns the least machine time that each job takes, without a shared setup."""
    return (distinct_rows(instance)[0] + own_setups(instance)).min(axis=0)


def tied(instance: Instance) -> bool:
    """Whether each job has only one machine."""
    if instance.identical:
        return instance.num_machines == 1
    return bool(instance.allowed.sum() == instance.num_jobs)
