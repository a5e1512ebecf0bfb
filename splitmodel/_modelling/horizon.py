"""The stretch of time that a model needs, and the orders that it is judged by."""

import numpy as np

from splitmodel._problem.arrays import Floats
from splitmodel._problem.instance import Instance
from splitmodel._problem.orders import Order


def orders_of(instance: Instance) -> tuple[Order, ...]:
    """Returns orders whose weighted completion time is the instance's objective."""
    if instance.objective == "makespan":
        return (Order(range(instance.num_jobs)),)
    weights = enumerate(instance.weight.tolist())
    return instance.orders or tuple(Order((j,), weight) for j, weight in weights)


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


def earliest_ends(instance: Instance) -> Floats:
    """Returns for each of ``orders_of`` a time before which nothing completes it.

    Without families, that is 0 only for an order that can complete at time 0.
    """
    p, machines = instance.processing, instance.num_machines
    setup = np.where((instance.family >= 0) & instance.has_families, 0, instance.setup)
    ready = instance.release + setup

    # Some machine does at least 1/m of a job.
    alone = (ready + p / (1 if instance.mode == "nonpreemptive" else machines)).min(0)
    if instance.mode == "preemptive":
        alone = np.maximum(alone, ready.min(axis=0) + p.min(axis=0))
    share = (p + setup).min(axis=0) / machines
    members = (list(order.jobs) for order in orders_of(instance))
    return np.array([max(alone[jobs].max(), share[jobs].sum()) for jobs in members])
