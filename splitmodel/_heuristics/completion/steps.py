"""Single improvement steps. None makes a schedule worse, or waits for a deadline."""

from collections.abc import Collection

import numpy as np

from splitmodel._heuristics.completion.fractions import rebalance
from splitmodel._heuristics.completion.lists import moves
from splitmodel._heuristics.completion.lists.annealing import anneal
from splitmodel._heuristics.completion.permutation import permutation_applies, permute
from splitmodel._heuristics.completion.tabu import reassign, smith_applies
from splitmodel._heuristics.plan import Plan, best
from splitmodel._problem import OrderTable, Schedule, ratio
from splitmodel._solvers import Context

STEPS = 3000  # Of the tabu search, and of the annealing of orders.
STEPS_A_PIECE = 300  # Of the annealing of lists.


def resequence(schedule: Schedule, context: Context) -> Schedule:
    """Changes the sequence on the machines, and gives no job a new machine."""
    instance, orders = schedule.instance, OrderTable.of(schedule.instance)
    if not permutation_applies(instance, orders):
        return _anneal(schedule, context, moves.SEQUENCING)
    if (plan := Plan.of(schedule)) is None:
        return schedule

    if orders.single and _whole(schedule):
        length = plan.processing + instance.setup[plan.machine, plan.job]
        plan = plan.take(np.argsort(ratio(length, orders.job_weight[plan.job])))
    else:
        rng = np.random.default_rng(context.seed)
        plan = permute(plan, orders, STEPS, rng, context.deadline)
    return best(schedule, plan.schedule())


def move_and_swap(schedule: Schedule, context: Context) -> Schedule:
    """Moves pieces to other machines and places, and swaps them."""
    orders = OrderTable.of(schedule.instance)
    smith = smith_applies(schedule.instance, orders) and _whole(schedule)
    if not smith or (plan := Plan.of(schedule)) is None:
        return _anneal(schedule, context, (*moves.SEQUENCING, *moves.ASSIGNING))

    rng, steps = np.random.default_rng(context.seed), max(STEPS, len(schedule))
    plan = reassign(plan, orders.job_weight, steps, rng, context.deadline)
    return best(schedule, plan.schedule())


def drop_setups(schedule: Schedule, context: Context) -> Schedule:
    """Takes jobs off the machines where their setup does not pay, and rebalances."""
    if _whole(schedule):
        return schedule
    return rebalance(_anneal(schedule, context, [moves.DROP]), context)


def split_jobs(schedule: Schedule, context: Context) -> Schedule:
    """Cuts jobs over more machines, or over other ones, where that pays."""
    return rebalance(_anneal(schedule, context, moves.CUTTING), context)


def _anneal(schedule: Schedule, context: Context, kinds: Collection[int]) -> Schedule:
    if context.deadline.expired or (plan := Plan.of(schedule)) is None:
        return schedule
    orders, rng = OrderTable.of(schedule.instance), np.random.default_rng(context.seed)
    steps = STEPS_A_PIECE * len(plan.job)
    found = anneal(plan, orders, steps, rng, context.deadline, kinds)
    return best(schedule, found.schedule())


def _whole(schedule: Schedule) -> bool:
    return bool(schedule.copies.sum(dtype=float) == schedule.instance.num_jobs)
