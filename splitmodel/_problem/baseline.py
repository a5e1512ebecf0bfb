"""A quick schedule for any instance: an upper bound that needs no solver."""

from heapq import heapreplace

import numpy as np

from splitmodel._problem.arrays import Floats
from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule
from splitmodel._problem.smith import ratio
from splitmodel._problem.verify import verify
from splitmodel._support import VerificationError

MAX_STEPS = 10_000  # With more jobs on unrelated machines, a step places several.


def baseline_schedule(instance: Instance) -> Schedule:
    """Keeps each job whole, so that the schedule is feasible in every mode."""
    rows = 1 if instance.identical else instance.num_machines
    size = instance.processing[:rows] + instance.setup[:rows]
    least, release = size.min(axis=0), instance.release[:rows]
    if instance.objective.weighted:
        jobs = np.argsort(ratio(least, instance.weight), kind="stable")
    else:
        jobs = np.lexsort((-least, release.min(axis=0)))

    if instance.identical:
        machines = min(instance.num_machines, instance.num_jobs)
        chosen = _first_free(size[0, jobs], release[0, jobs], machines)
    else:
        chosen = _first_done(size.T[jobs], release.T[jobs])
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
    step = -(-len(sizes) // MAX_STEPS)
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
    if bound > schedule.value * (1 + 1e-7) and not verify(schedule.instance, schedule):
        claim = "is infeasible" if bound == np.inf else f"gives the bound {bound:.7g}"
        raise VerificationError(
            f"{source} {claim}, but a verified schedule has the value "
            f"{schedule.value:.7g}. It is no relaxation of this problem: look for a "
            "constraint that cuts off real schedules."
        )
