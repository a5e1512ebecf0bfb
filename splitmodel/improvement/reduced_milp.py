"""The best schedule on a few promising machine–job pairs, by a MILP."""

from dataclasses import dataclass

import numpy as np

from splitmodel._bounds.prices import Prices
from splitmodel._heuristics.incumbent import capped
from splitmodel._heuristics.makespan import pairs
from splitmodel._heuristics.search import search_for
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel._support import Range
from splitmodel.improvement._operator import Improvement


@dataclass(frozen=True)
class ReducedMILP(Improvement):
    """Solves a MILP on the schedule's own pairs and some more, unless it is too large.

    Parameters
    ----------
    extra
        How many more pairs there are for each machine: those of least reduced cost.

    Examples
    --------
    >>> start = sm.Schedule.from_sequence(sm.Instance([[4], [4]]), [0], [0])
    >>> sm.improvement.ReducedMILP(extra=1).apply(start).value
    2.0
    """

    extra: float = 8

    ranges = (Range("extra", 0),)

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        instance, context = schedule.instance, capped(context)
        if instance.allowed.size > pairs.MAX_PAIRS:
            return schedule

        prices = Prices.of(instance, schedule.makespan, context.deadline)
        extra = int(min(self.extra, instance.num_jobs) * instance.num_machines)
        rng = np.random.default_rng(context.seed)
        chosen = pairs.cheapest(schedule, prices, extra, rng)
        return search_for(instance).solve_on(chosen, schedule, context)


operator = ReducedMILP
