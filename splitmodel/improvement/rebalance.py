"""The best fractions for a schedule's own pieces."""

from splitmodel._modelling.context import Context
from splitmodel._problem.schedule import Schedule
from splitmodel.improvement import _completion
from splitmodel.improvement._makespan import steps
from splitmodel.improvement._operator import Improvement


class Rebalance(Improvement):
    """Solves an LP that keeps each machine's order, and drops the pieces it empties."""

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        if schedule.instance.objective == "makespan":
            return steps.rebalance(schedule, context)
        return _completion.rebalance(schedule, context)


operator = Rebalance
