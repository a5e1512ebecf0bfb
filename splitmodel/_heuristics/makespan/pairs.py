"""The makespan MILP on a chosen set of machine–job pairs."""

import numpy as np

from splitmodel._bounds.prices import Prices
from splitmodel._exact.makespan import MakespanModel, suits_makespan
from splitmodel._exact.milp import polish
from splitmodel._language import Scope
from splitmodel._problem import Bools, Instance, Schedule
from splitmodel._solvers import Context, Solution

MAX_JOBS = 5000
MAX_PAIRS = 1_000_000
ROUNDING = 1e-9  # Relative differences below this are errors of rounding.
PRICED = Scope(objectives=["makespan"])  # Where the prices rule out pairs.


def can_model(instance: Instance) -> bool:
    """Whether the makespan MILP suits, and the instance is not too large."""
    small = instance.num_jobs <= MAX_JOBS and instance.allowed.size <= MAX_PAIRS
    return small and suits_makespan(instance)


def support(schedule: Schedule) -> Bools:
    """Tells which [machine, job] pairs a schedule uses."""
    schedule = schedule.expanded()
    used = np.zeros(schedule.instance.allowed.shape, bool)
    used[schedule.machine, schedule.job] = True
    return used


def possible(schedule: Schedule, prices: Prices) -> Bools:
    """Returns pairs that include all those of each schedule that is no longer.

    A whole job cannot take a pair whose reduced cost exceeds all the spare time.
    """
    instance = schedule.instance
    pairs = np.isfinite(prices.reduced)
    if not PRICED.supports(instance):
        return instance.allowed.copy()
    if instance.mode == "nonpreemptive":
        spare = schedule.value * (1 + ROUNDING) - prices.level
        pairs &= prices.reduced <= spare * instance.num_machines
    return pairs | support(schedule)


def cheapest(
    schedule: Schedule, prices: Prices, extra: int, rng: np.random.Generator
) -> Bools:
    """Returns the schedule's pairs, and some more of least reduced cost."""
    pairs, shape = support(schedule), schedule.instance.allowed.shape
    cost = (prices.reduced + ROUNDING * schedule.makespan) * rng.uniform(
        0.8, 1.2, shape
    )
    cost[pairs | ~possible(schedule, prices)] = np.inf
    chosen = np.argsort(cost, axis=None)[:extra]
    pairs.flat[chosen[np.isfinite(cost.flat[chosen])]] = True
    return pairs


def solve_on(
    pairs: Bools, start: Schedule, context: Context
) -> tuple[Schedule, Solution]:
    """Seeks the best schedule on some pairs, which include those of the start.

    Jobs stay whole in preemptive mode.
    """
    if start.value == 0 or context.deadline.expired:
        return start, Solution("stopped")

    model = MakespanModel(start.instance, pairs, start.value)
    if len(np.unique(model.job)) < start.instance.num_jobs:
        return start, Solution("stopped")  # A preempted job fits nowhere as a whole.

    program = model.program()
    found = context.solve(program, model.point(start))
    if found.values is None or found.objective >= start.value * (1 - ROUNDING):
        return start, found
    return model.schedule(polish(program, found.values, context)), found
