"""When orders and jobs complete, against their due dates."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from splitmodel._problem.arrays import Bools, Floats
from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule

TOLERANCE = 1e-9  # Relative. A rounding error makes nothing late.


class Delivery(NamedTuple):
    """An order or a job. Without a due date, ``due`` is infinity."""

    kind: Literal["order", "job"]
    name: str
    jobs: Sequence[int]
    completion: float
    due: float

    @property
    def tardiness(self) -> float:
        return self.completion - self.due if is_late(self.completion, self.due) else 0.0


def is_late(end: Floats | float, due: Floats | float) -> Bools:
    return np.greater(end * (1 - TOLERANCE), due)


def has_due_dates(instance: Instance) -> bool:
    of_orders = any(order.due is not None for order in instance.orders)
    return of_orders or bool(np.isfinite(instance.due).any())


def deliveries(schedule: Schedule) -> list[Delivery]:
    """Lists the orders, and the jobs that are in none or are due before theirs."""
    instance, completion = schedule.instance, schedule.completion
    found = []
    listed = np.ones(instance.num_jobs, dtype=bool)
    for order in instance.orders:
        jobs, due = list(order.jobs), math.inf if order.due is None else order.due
        end = float(completion[jobs].max())
        found.append(Delivery("order", str(order.name), jobs, end, due))
        listed[jobs] &= instance.due[jobs] < due

    for j in np.flatnonzero(listed).tolist():
        times = float(completion[j]), float(instance.due[j])
        found.append(Delivery("job", instance.jobs[j], [j], *times))
    return found


def late_deliveries(schedule: Schedule) -> list[Delivery]:
    """Lists what is late, the latest first."""
    if not has_due_dates(schedule.instance):
        return []
    late = (found for found in deliveries(schedule) if found.tardiness)
    return sorted(late, key=lambda found: -found.tardiness)


def first_due(schedule: Schedule) -> dict[int, Delivery]:
    """Returns for each job with a due date what is due first: it, or an order."""
    if not has_due_dates(schedule.instance):
        return {}
    dated = (found for found in deliveries(schedule) if found.due < math.inf)
    latest_first = sorted(dated, key=lambda found: -found.due)
    return {job: found for found in latest_first for job in found.jobs}
