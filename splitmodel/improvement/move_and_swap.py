"""Moves, swaps and cuts jobs, for a fixed number of steps."""

from splitmodel._heuristics import completion as _completion
from splitmodel._heuristics.makespan import steps
from splitmodel._problem import Schedule
from splitmodel._solvers import Context
from splitmodel.improvement._operator import Improvement


class MoveAndSwap(Improvement):
    """A local search. Without a time limit, its result depends only on the seed."""

    def improve(self, schedule: Schedule, context: Context) -> Schedule:
        if schedule.instance.objective == "makespan":
            return steps.move_and_swap(schedule, context)
        return _completion.split_jobs(
            _completion.move_and_swap(schedule, context), context
        )


operator = MoveAndSwap
