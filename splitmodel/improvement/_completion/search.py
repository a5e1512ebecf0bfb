"""The anytime search."""

import math
from itertools import count

import numpy as np

from splitmodel._modelling.context import Context
from splitmodel._problem.result import Result
from splitmodel._problem.schedule import Schedule
from splitmodel.improvement._completion.construction import construct
from splitmodel.improvement._completion.fractions import rebalance
from splitmodel.improvement._completion.goals import Goals
from splitmodel.improvement._completion.permutation import permutation_applies, permute
from splitmodel.improvement._completion.plan import Plan, best
from splitmodel.improvement._completion.tabu import reassign, smith_applies


def improve(schedule: Schedule, context: Context, lower_bound: float = 0) -> Schedule:
    """Searches until the deadline or the bound."""
    instance, deadline = schedule.instance, context.deadline
    goals, rng = Goals.of(instance), np.random.default_rng(context.seed)
    schedule = best(schedule, construct(instance, deadline))
    for turn in range(3) if math.isinf(deadline.remaining) else count():
        plan = Plan.of(schedule)
        done = Result(schedule, lower_bound).status == "optimal"
        if plan is None or done or deadline.expired:
            break
        steps = 500 << min(turn, 5)
        if smith_applies(instance, goals):
            plan = reassign(plan, goals.job_weight, steps, rng, deadline)
        elif permutation_applies(instance, goals):
            plan = permute(plan, goals, steps, rng, deadline)
        schedule = rebalance(best(schedule, plan.schedule()), context)
        context.report("improve", lower_bound, schedule.value)
    return schedule
