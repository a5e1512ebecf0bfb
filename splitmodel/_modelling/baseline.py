"""A quick schedule for any instance: an upper bound that needs no solver."""

import numpy as np

from splitmodel._problem.errors import VerificationError
from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule
from splitmodel._problem.verify import verify


def baseline_schedule(instance: Instance) -> Schedule:
    """Keeps each job whole, so that the schedule is feasible in every mode."""
    machines = instance.num_machines
    if instance.identical:
        machines = min(machines, instance.num_jobs)
    p, s, r = (
        table[:machines]
        for table in (instance.processing, instance.setup, instance.release)
    )
    rows = 1 if instance.identical else machines
    least = (p[:rows] + s[:rows]).min(axis=0)
    if instance.objective == "makespan":
        jobs = np.lexsort((-least, r[:rows].min(axis=0)))
    else:
        jobs = np.argsort(least / np.maximum(instance.weight, 1e-100), kind="stable")

    free = np.zeros(machines)
    chosen = []
    for j in jobs.tolist():
        size = p[:, j] + s[:, j]
        end = np.maximum(free, r[:, j]) + size
        chosen.append(i := int((end + size).argmin()))  # Slow machines waste capacity.
        free[i] = end[i]
    return Schedule.from_sequence(instance, chosen, jobs)


def check_bound(source: object, bound: float, schedule: Schedule) -> None:
    """Refuses a bound that a feasible schedule disproves."""
    if bound > schedule.value * (1 + 1e-7) and not verify(schedule.instance, schedule):
        claim = "is infeasible" if bound == np.inf else f"gives the bound {bound:.7g}"
        raise VerificationError(
            f"{source} {claim}, but a verified schedule has the value "
            f"{schedule.value:.7g}. It is no relaxation of this problem: look for a "
            "constraint that cuts off real schedules."
        )
