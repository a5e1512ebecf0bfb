"""A better order on each machine."""

from splitmodel._heuristics.search import search_for
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel.improvement._operator import Improvement


class Resequence(Improvement):
    """Reorders each machine's pieces, and gives no job a new machine.

    Examples
    --------
    >>> instance = sm.Instance([[1, 1]], release=[1, 0])
    >>> start = sm.Schedule.from_sequence(instance, [0, 0], [0, 1])
    >>> sm.improvement.Resequence().apply(start).value
    2.0
    """

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        return search_for(schedule.instance).resequence(schedule, context)


operator = Resequence
