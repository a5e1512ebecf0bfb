"""A quick schedule for any instance: an upper bound that needs no solver."""

import math
from heapq import heapreplace

import numpy as np

from splitmodel._problem.arrays import Floats, Ints
from splitmodel._problem.horizon import distinct_rows
from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule
from splitmodel._problem.smith import ratio
from splitmodel._problem.verify import verify
from splitmodel._support import VerificationError

MAX_STEPS = 10_000  # With more jobs on unrelated machines, a step places several.
SOLVER_ERROR = 1e-7  # By this share, a solver's bound may exceed the optimum.


def baseline_schedule(instance: Instance) -> Schedule:
    """Keeps each job whole, so that the schedule is feasible in every mode."""
    processing, setup, release = distinct_rows(instance)
    least = (processing + setup).min(axis=0)
    if instance.objective.weighted:
        jobs = np.argsort(ratio(least, instance.weight), kind="stable")
    else:
        jobs = np.lexsort((-least, release.min(axis=0)))
    return list_schedule(instance, jobs)


def list_schedule(instance: Instance, jobs: Ints) -> Schedule:
    """Places whole jobs in the order given, each at the end of a machine.

    Among identical machines it takes the first that is free (Graham 1966). Among
    others it takes the one with the least sum of the job's end and its size.
    """
    processing, setup, release = distinct_rows(instance)
    sizes, releases = (processing + setup).T[jobs], release.T[jobs]
    if instance.identical:
        machines = min(instance.num_machines, instance.num_jobs)
        chosen = _first_free(sizes[:, 0], releases[:, 0], machines)
    else:
        chosen = _first_done(sizes, releases)
    return Schedule.from_sequence(instance, chosen, jobs)


def _first_free(sizes: Floats, releases: Floats, machines: int) -> list[int]:
    free, chosen = [(0.0, i) for i in range(machines)], []
    for size, release in zip(sizes.tolist(), releases.tolist(), strict=True):
        time, i = free[0]
        heapreplace(free, (size + (time if time > release else release), i))
        chosen.append(i)
    return chosen


def _first_done(sizes: Floats, releases: Floats) -> list[int]:
    """Takes tables indexed [job, machine]."""
    free, chosen = np.zeros(sizes.shape[1]), []
    step = math.ceil(len(sizes) / MAX_STEPS)
    for first in range(0, len(sizes), step):
        size = sizes[first : first + step]
        end = np.maximum(free, releases[first : first + step]) + size
        picked = (end + size).argmin(axis=1).tolist()  # Slow machines waste capacity.
        for k, i in enumerate(picked):
            free[i] = max(free[i] + size[k, i], end[k, i])
        chosen += picked
    return chosen


def check_bound(source: object, bound: float, schedule: Schedule) -> None:
    """Refuses a bound that a feasible schedule disproves."""
    if bound > schedule.value * (1 + SOLVER_ERROR) and not verify(
        schedule.instance, schedule
    ):
        claim = "is infeasible" if bound == np.inf else f"gives the bound {bound:.7g}"
        raise VerificationError(
            f"{source} {claim}, but a verified schedule has the value "
            f"{schedule.value:.7g}. It is no relaxation of this problem: look for a "
            "constraint that cuts off real schedules."
        )
