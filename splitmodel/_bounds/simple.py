"""Lower bounds from each job alone and from the mean load."""

from typing import NamedTuple

import numpy as np

from splitmodel._bounds.prices import Prices
from splitmodel._language import Scope
from splitmodel._problem import (
    ANY_COMPLETION,
    Floats,
    Instance,
    Schedule,
    distinct_rows,
    earliest_completion,
    least_sizes,
    ready_times,
)
from splitmodel._solvers import Deadline
from splitmodel._support import InputError

ROUNDING = 1e-12  # A bound gives up this share of the sums that it is made of.
MAX_MACHINES = 2000  # With more, a cost of loads is not tried for each of them.
PROPORTIONAL = Scope(lots=True)  # These costs pass a rounding error on as it is.


class Known(NamedTuple):
    """What a slow bound starts from: the optimum's range so far, and its time."""

    lower: float
    upper: float
    prices: Prices | None
    deadline: Deadline
    schedule: Schedule | None = None  # A good one, if any is known.


def simple_bound(instance: Instance) -> float:
    """Returns the best of ``each_job``, ``mean_load`` and ``one_busy_machine``."""
    loads_count = Scope(objectives="makespan", lots=True).supports(instance)
    if not Scope(objectives=ANY_COMPLETION, lots=True).supports(instance):
        return one_busy_machine(instance)
    return max(each_job(instance), mean_load(instance) if loads_count else 0.0)


def each_job(instance: Instance) -> float:
    """No job beats ``earliest_completion``, and no objective rewards a later end."""
    earliest = earliest_completion(instance)
    if PROPORTIONAL.supports(instance):
        return instance.objective.value(instance, earliest)
    return _cost_from(instance, earliest)


def each_job_alone(instance: Instance, known: Known) -> float:
    """The same with ``completion_alone``, which is later on unrelated machines."""
    return _cost_from(instance, completion_alone(instance))


def one_busy_machine(instance: Instance) -> float:
    """Each machine has the jobs that fit no other, and some machine the mean load or
    its share of the longest job. No cost falls as a load grows.

    Even loads need not be the cheapest, as a cost need not be convex or symmetric.
    """
    if (m := instance.num_machines) > MAX_MACHINES:
        return 0.0
    size, only = least_sizes(instance), instance.allowed.sum(axis=0) == 1
    forced = np.bincount(instance.allowed.argmax(axis=0), size * only, m)
    pieces = 1 if instance.mode == "nonpreemptive" else m
    busy = max(mean_load(instance), size.max() / pieces)
    cases = (np.maximum(forced, busy * (np.arange(m) == i)) for i in range(m))
    return min(_cost_from(instance, loads) for loads in cases)


def _cost_from(instance: Instance, times: Floats) -> float:
    """Returns the cost just before some times, since it may jump at a due date."""
    try:
        return instance.objective.value(instance, times * (1 - ROUNDING))
    except InputError:  # A user's cost may be negative at times that no schedule has.
        return 0.0


def mean_load(instance: Instance) -> float:
    """Some machine has its share of the least work, with one setup for each family."""
    setup, member = distinct_rows(instance)[1].min(axis=0), instance.family >= 0
    shared = np.full(len(instance.families), np.inf)
    np.minimum.at(shared, instance.family[member], setup[member])
    work = least_sizes(instance).sum() + shared[np.isfinite(shared)].sum()
    return float(work) / instance.num_machines


def completion_alone(instance: Instance) -> Floats:
    """Returns when each job could be complete if it had the machines to itself.

    It runs on all machines that are ready, or preempted on the fastest of them.
    """
    if instance.identical or instance.mode == "nonpreemptive":
        return earliest_completion(instance)

    p, ready = distinct_rows(instance)[0], ready_times(instance)
    in_turn = ready.argsort(axis=0), np.arange(instance.num_jobs)
    ready, combine = ready[in_turn], np.add if instance.mode == "split" else np.maximum

    # An infinite speed or a barred pair spoils only the rows that come too late.
    with np.errstate(all="ignore"):
        speed = combine.accumulate(1 / p[in_turn], axis=0)
        left = np.ones(ready.shape)
        left[1:] -= (speed[:-1] * np.diff(ready, axis=0)).cumsum(axis=0)
        return np.where(left >= 0, ready + left / speed, np.inf).min(axis=0)
