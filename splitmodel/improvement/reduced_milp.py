"""The best schedule on a few promising machine–job pairs, by a MILP."""

from dataclasses import dataclass, replace

import numpy as np

from splitmodel._bounds.prices import Prices
from splitmodel._exact.completion import exact_completion
from splitmodel._heuristics.makespan import pairs
from splitmodel._heuristics.search import sequence_rows
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel._support import Range
from splitmodel.improvement._operator import Improvement, capped

MAX_ROWS = 30_000


@dataclass(frozen=True)
class ReducedMILP(Improvement):
    """Allows the schedule's own pairs, and ``extra`` a machine of least reduced cost.

    It leaves a schedule as it is if even that model would be too large.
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
        if instance.objective == "makespan" and pairs.can_model(instance):
            return pairs.solve_on(chosen, schedule, context)[0]

        reduced = instance.replace(
            processing=np.where(chosen, instance.processing, np.inf),
            mode="split" if instance.mode == "split" else "nonpreemptive",
        )
        if sequence_rows(reduced) > MAX_ROWS:
            return schedule
        return replace(exact_completion(reduced, context).schedule, instance=instance)


operator = ReducedMILP
