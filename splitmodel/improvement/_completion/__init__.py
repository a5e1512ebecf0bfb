"""Local search and lower bounds for weighted completion time."""

from splitmodel.improvement._completion.bounds.ascent import lower_bound
from splitmodel.improvement._completion.construction import construct
from splitmodel.improvement._completion.fractions import rebalance
from splitmodel.improvement._completion.search import improve

__all__ = ["construct", "improve", "lower_bound", "rebalance"]
