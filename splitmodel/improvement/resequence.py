"""A better order on each machine."""

from splitmodel._heuristics import completion as _completion
from splitmodel._heuristics.makespan import steps
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel.improvement._operator import Improvement


class Resequence(Improvement):
    """Reorders each machine's pieces, and gives no job a new machine."""

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        if schedule.instance.objective == "makespan":
            return steps.resequence(schedule, context)
        return _completion.resequence(schedule, context)


operator = Resequence
