"""A better order on each machine."""

from splitmodel._modelling.context import Context
from splitmodel._problem.schedule import Schedule
from splitmodel.improvement import _completion
from splitmodel.improvement._makespan import steps
from splitmodel.improvement._operator import Improvement


class Resequence(Improvement):
    """Reorders each machine's pieces, and gives no job a new machine."""

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        if schedule.instance.objective == "makespan":
            return steps.resequence(schedule, context)
        return _completion.resequence(schedule, context)


operator = Resequence
