"""The makespan is the weighted completion time of one order that holds all jobs."""

from collections.abc import Callable
from dataclasses import replace

from splitmodel._problem import Order, Schedule
from splitmodel._solvers import Context

Improver = Callable[[Schedule, Context], Schedule]


def as_one_order(step: Improver, schedule: Schedule, context: Context) -> Schedule:
    """Improves the makespan by a step for weighted completion time."""
    orders = [Order(range(schedule.instance.num_jobs))]
    instance = schedule.instance.replace(objective="weighted-completion", orders=orders)
    twin = replace(schedule, instance=instance)
    found = step(twin, context)
    return schedule if found is twin else replace(found, instance=schedule.instance)
