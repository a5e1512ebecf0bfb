"""Among schedules of one makespan, one with less weighted tardiness.

One more order holds all jobs, is due at the makespan, and outweighs the others. So the
search for weighted tardiness does the work.
"""

from dataclasses import replace

import numpy as np

from splitmodel._heuristics import completion
from splitmodel._heuristics.plan import LEAST_GAIN, Lanes, Plan
from splitmodel._heuristics.subinstance import of_jobs
from splitmodel._language import Scope
from splitmodel._problem import (
    LARGEST,
    MAKESPAN,
    WEIGHTED_TARDINESS,
    Instance,
    Ints,
    Order,
    OrderTable,
    Schedule,
    order_due_dates,
    verify,
)
from splitmodel._solvers import Context

MAX_PIECES = 5000  # With more, each machine is only sorted by due date.
OVERRUN_WEIGHT = 1e5  # Of the makespan, as a multiple of all other weights.
SCOPE = Scope(objectives=MAKESPAN, lots=True)


def has_ties(instance: Instance) -> bool:
    """Whether due dates can tell schedules of one value apart."""
    return SCOPE.supports(instance) and bool((order_due_dates(instance) < np.inf).any())


def less_tardy(schedule: Schedule, context: Context) -> Schedule:
    """Returns a feasible schedule that ends no later, and is no more tardy."""
    limit = schedule.makespan * (1 + LEAST_GAIN)
    steps = ((_by_due_date, 1), (_move_pieces, 0.6), (_cut_anew, 1))
    for step, share in steps:
        if _tardiness(schedule) == 0 or (plan := Plan.of(schedule)) is None:
            break
        deadline = context.within(share * context.deadline.remaining).deadline
        quiet = replace(context, deadline=deadline.unhurried(), progress=None, notes=[])
        found = step(plan, schedule, quiet)
        gains = _tardiness(found) < _tardiness(schedule) * (1 - LEAST_GAIN)
        if gains and found.makespan <= limit and not verify(found.instance, found):
            schedule = found
    return schedule


def _tardiness(schedule: Schedule) -> float:
    return WEIGHTED_TARDINESS.measure(schedule)


def _by_due_date(plan: Plan, schedule: Schedule, context: Context) -> Schedule:
    due = OrderTable.of(plan.instance).first(order_due_dates(plan.instance))
    return plan.take(np.argsort(due[plan.job], kind="stable")).schedule()


def _move_pieces(plan: Plan, schedule: Schedule, context: Context) -> Schedule:
    """Treats each piece as a whole job, so that any lots stay as they are."""
    instance = schedule.instance
    if schedule.copies.sum(dtype=float) > MAX_PIECES or context.deadline.expired:
        return schedule

    pieces = schedule.expanded()
    turn = np.lexsort((pieces.start, pieces.end))
    machine, job, fraction = (
        pieces.machine[turn],
        pieces.job[turn],
        pieces.fraction[turn],
    )
    orders = _orders(schedule, job)
    twin = of_jobs(
        instance,
        job,
        orders,
        fraction,
        mode="nonpreemptive",
        objective=WEIGHTED_TARDINESS,
    )
    start = Schedule.from_sequence(twin, machine, np.arange(len(job)))
    found = completion.improve(start, context)

    used, lane = np.unique(found.machine, return_inverse=True)
    lanes = Lanes(used, np.ones_like(used))
    moved = Plan(instance, lanes, lane, job[found.job], fraction[found.job])
    return moved.take(np.lexsort((found.start, found.end))).schedule()


def _cut_anew(plan: Plan, schedule: Schedule, context: Context) -> Schedule:
    instance = schedule.instance
    free = instance.mode != "nonpreemptive" and not instance.has_lots
    if not free or len(plan.job) > MAX_PIECES or context.deadline.expired:
        return schedule

    orders = _orders(schedule, np.arange(instance.num_jobs))
    twin = instance.replace(orders=orders, objective=WEIGHTED_TARDINESS)
    found = completion.improve(replace(schedule, instance=twin), context)
    return replace(found, instance=instance)


def _orders(schedule: Schedule, job: Ints) -> list[Order]:
    """Returns the orders that have a due date and the makespan's, over these parts."""
    instance = schedule.instance
    dates = order_due_dates(instance).tolist()
    orders = [
        Order(np.flatnonzero(np.isin(job, order.jobs)).tolist(), order.weight, due=due)
        for order, due in zip(WEIGHTED_TARDINESS.orders(instance), dates, strict=True)
        if due < np.inf
    ]
    weight = min(OVERRUN_WEIGHT * sum(order.weight for order in orders), LARGEST)
    due = min(schedule.makespan, LARGEST)
    return [*orders, Order(range(len(job)), weight, due=due)]
