"""The best fractions for a schedule's own pieces."""

from splitmodel._heuristics import completion as _completion
from splitmodel._heuristics.makespan import steps
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel.improvement._operator import Improvement


class Rebalance(Improvement):
    """Solves an LP that keeps each machine's order, and drops the pieces it empties."""

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        if schedule.instance.objective == "makespan":
            return steps.rebalance(schedule, context)
        return _completion.rebalance(schedule, context)


operator = Rebalance
