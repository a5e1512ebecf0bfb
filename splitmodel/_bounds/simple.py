"""Lower bounds from each job alone and from the mean load."""

from typing import NamedTuple

import numpy as np

from splitmodel._bounds.prices import Prices
from splitmodel._language import Scope
from splitmodel._problem import (
    Floats,
    Instance,
    distinct_rows,
    earliest_completion,
    least_sizes,
    ready_times,
)
from splitmodel._solvers import Deadline

ROUNDING = 1e-12  # A bound gives up this share of the sums that it is made of.


class Known(NamedTuple):
    """What a slow bound starts from: the optimum's range so far, and its time."""

    lower: float
    upper: float
    prices: Prices | None
    deadline: Deadline


def simple_bound(instance: Instance) -> float:
    """Returns the better of ``each_job`` and, where it applies, ``mean_load``."""
    loads_count = Scope(objectives="makespan").supports(instance)
    return max(each_job(instance), mean_load(instance) if loads_count else 0.0)


def each_job(instance: Instance) -> float:
    """No job beats ``earliest_completion``, and no objective rewards a later end."""
    return instance.objective.value(instance, earliest_completion(instance))


def each_job_alone(instance: Instance, known: Known) -> float:
    """The same with ``completion_alone``, which is later on unrelated machines."""
    value = instance.objective.value(instance, completion_alone(instance))
    return value * (1 - ROUNDING)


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
