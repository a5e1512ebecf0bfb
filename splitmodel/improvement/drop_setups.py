"""Takes split jobs off the machines where their setup does not pay."""

from splitmodel._heuristics.search import search_for
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel.improvement._operator import Improvement


class DropSetups(Improvement):
    """Leaves out pieces and rebalances the others. No job gets a new machine.

    Examples
    --------
    >>> instance = sm.Instance([[4], [4]], setup=[[0], [9]])
    >>> start = sm.Assignment(instance, [[0.5], [0.5]]).schedule()
    >>> sm.improvement.DropSetups().apply(start).value
    4.0
    """

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        return search_for(schedule.instance).drop_setups(schedule, context)


operator = DropSetups
