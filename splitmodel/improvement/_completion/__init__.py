"""Local search and lower bounds for weighted completion time."""

from splitmodel.improvement._completion.bounds.ascent import lower_bound
from splitmodel.improvement._completion.construction import construct
from splitmodel.improvement._completion.fractions import rebalance
from splitmodel.improvement._completion.search import improve
from splitmodel.improvement._completion.steps import (
    drop_setups,
    move_and_swap,
    resequence,
    split_jobs,
)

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
