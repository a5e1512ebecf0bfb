"""Local search and lower bounds for weighted completion time."""

from splitmodel._bounds import lower_bound as _lower_bound
from splitmodel._heuristics.completion.construction import construct
from splitmodel._heuristics.completion.fractions import rebalance
from splitmodel._heuristics.completion.search import improve
from splitmodel._heuristics.completion.steps import (
    drop_setups,
    move_and_swap,
    resequence,
    split_jobs,
)
from splitmodel._problem import Instance
from splitmodel._solvers import Context


def lower_bound(instance: Instance, context: Context) -> float:
    return _lower_bound(instance, context.deadline)


__all__ = [
    "construct",
    "drop_setups",
    "improve",
    "lower_bound",
    "move_and_swap",
    "rebalance",
    "resequence",
    "split_jobs",
]
