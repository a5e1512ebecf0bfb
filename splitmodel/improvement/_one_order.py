"""The makespan is the weighted completion time of one order that holds all jobs."""

from collections.abc import Callable
from dataclasses import replace

from splitmodel._modelling.context import Context
from splitmodel._problem.instance import Instance
from splitmodel._problem.orders import Order
from splitmodel._problem.schedule import Schedule

Improver = Callable[[Schedule, Context], Schedule]


def one_order(instance: Instance) -> Instance:
    """Returns an instance in which each schedule's value is its makespan."""
    everything = Order(range(instance.num_jobs))
    return instance.replace(objective="weighted-completion", orders=[everything])


def as_one_order(step: Improver, schedule: Schedule, context: Context) -> Schedule:
    """Improves the makespan by a step for weighted completion time."""
    twin = replace(schedule, instance=one_order(schedule.instance))
    found = step(twin, context)
    return schedule if found is twin else replace(found, instance=schedule.instance)
