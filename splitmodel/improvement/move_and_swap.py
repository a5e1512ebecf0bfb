"""Moves, swaps and cuts jobs, for a fixed number of steps."""

from splitmodel._heuristics.search import search_for
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel.improvement._operator import Improvement


class MoveAndSwap(Improvement):
    """A local search. Without a time limit, its result depends only on the seed.

    Examples
    --------
    >>> start = sm.Schedule.from_sequence(sm.Instance([[9], [1]]), [0], [0])
    >>> sm.improvement.MoveAndSwap().apply(start).value <= 1
    True
    """

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        return search_for(schedule.instance).move_and_swap(schedule, context)


operator = MoveAndSwap
