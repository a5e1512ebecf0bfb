"""The whole search of the method auto, until the time limit."""

from splitmodel._heuristics.incumbent import Incumbent
from splitmodel._heuristics.search import search, timed
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel.improvement._operator import Improvement


class Improve(Improvement):
    """Searches until the time limit, or until it has proven the schedule optimal.

    Without a limit it takes from one to ten seconds, by the size of the instance.

    Examples
    --------
    >>> sm.solve(sm.Instance([[4], [4]]), "lst >> pseudotree >> improve").value
    2.0
    """

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        best = Incumbent(schedule, 0.0, timed(schedule.instance, context))
        search(best)
        return best.schedule


operator = Improve
