"""Single improvement steps. None makes a schedule worse, or waits for a deadline."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

from splitmodel._bounds import lower_bound
from splitmodel._bounds.prices import Prices
from splitmodel._heuristics import completion
from splitmodel._heuristics.incumbent import Incumbent, capped
from splitmodel._heuristics.makespan import pairs
from splitmodel._heuristics.makespan.annealing.annealer import Annealer, can_anneal
from splitmodel._heuristics.makespan.annealing.kernel import KERNEL
from splitmodel._heuristics.makespan.construction import sequenced
from splitmodel._heuristics.plan import best
from splitmodel._problem import WEIGHTED_COMPLETION, Schedule, orders_of
from splitmodel._solvers import Context

SHORT = 20_000  # Moves that take under a second without machine code.
MOVES_A_PAIR, MOST_MOVES = 200, 10_000_000

Improver = Callable[[Schedule, Context], Schedule]


def as_one_order(step: Improver, schedule: Schedule, context: Context) -> Schedule:
    """The makespan is the weighted completion time of one order that holds all jobs."""
    orders = orders_of(schedule.instance)
    instance = schedule.instance.replace(objective=WEIGHTED_COMPLETION, orders=orders)
    twin = replace(schedule, instance=instance)
    found = step(twin, context)
    return schedule if found is twin else replace(found, instance=schedule.instance)


def rebalance(schedule: Schedule, context: Context) -> Schedule:
    return as_one_order(completion.rebalance, schedule, context)


def resequence(schedule: Schedule, context: Context) -> Schedule:
    """By release date or by family is optimal. With both, it searches on from there."""
    instance, cut = schedule.instance, len(schedule) > schedule.instance.num_jobs
    overlaps = cut and instance.mode == "preemptive"
    if not overlaps and (schedule.copies == 1).all():
        pieces = schedule.machine, schedule.job, schedule.fraction
        schedule = best(schedule, sequenced(instance, *pieces))
    if overlaps or (instance.has_families and instance.has_releases):
        return as_one_order(completion.resequence, schedule, context)
    return schedule


def drop_setups(schedule: Schedule, context: Context) -> Schedule:
    """Chooses the best subset of the schedule's pairs, with its fractions."""
    instance, context = schedule.instance, capped(context)
    if instance.mode != "split" or not pairs.can_model(instance):
        return as_one_order(completion.drop_setups, schedule, context)
    return pairs.solve_on(pairs.support(schedule), schedule, context)[0]


def move_and_swap(schedule: Schedule, context: Context) -> Schedule:
    """Anneals for a number of moves that depends only on the size of the instance."""
    instance, deadline = schedule.instance, context.deadline
    if not can_anneal(instance):
        return schedule

    steps = min(MOVES_A_PAIR * instance.num_jobs * instance.num_machines, MOST_MOVES)
    while steps > SHORT and not KERNEL.ready(deadline.remaining):
        if not KERNEL.pending or deadline.remaining < math.inf:
            break
        time.sleep(0.05)

    prices = Prices.of(instance, schedule.value, deadline)
    bound = lower_bound(instance, deadline, schedule.value, prices)
    found = Incumbent(schedule, bound, replace(context, progress=None))
    Annealer(found, prices).run(found.context.deadline, steps)
    return found.schedule
