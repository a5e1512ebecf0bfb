"""Constructions and local search for weighted completion time."""

from splitmodel._heuristics.completion.construction import construct
from splitmodel._heuristics.completion.fractions import rebalance
from splitmodel._heuristics.completion.search import improve
from splitmodel._heuristics.completion.steps import (
    drop_setups,
    move_and_swap,
    resequence,
    split_jobs,
)
