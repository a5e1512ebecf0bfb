"""Takes split jobs off the machines where their setup does not pay."""

from splitmodel._heuristics import completion as _completion
from splitmodel._heuristics.makespan import steps
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel.improvement._operator import Improvement, capped


class DropSetups(Improvement):
    """Leaves out pieces and rebalances the others. No job gets a new machine."""

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        if schedule.instance.objective == "makespan":
            return steps.drop_setups(schedule, capped(context))
        return _completion.drop_setups(schedule, context)


operator = DropSetups
