"""The best fractions for a schedule's own pieces."""

from splitmodel._heuristics.search import search_for
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel.improvement._operator import Improvement


class Rebalance(Improvement):
    """Solves an LP that keeps each machine's order, and drops the pieces it empties.

    Examples
    --------
    >>> start = sm.Assignment(sm.Instance([[4], [4]]), [[0.1], [0.9]]).schedule()
    >>> sm.improvement.Rebalance().apply(start).value
    2.0
    """

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        return search_for(schedule.instance).rebalance(schedule, context)


operator = Rebalance
