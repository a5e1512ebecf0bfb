"""The continuous knapsack problem, exactly and without sorting."""

from typing import NamedTuple

import numpy as np

from splitmodel._combinatorial.batching.integers import Whole, excess, sample_median
from splitmodel._problem import Bools


class Packing(NamedTuple):
    """The items taken whole, the next one if any, and the capacity left for that."""

    taken: Bools
    split: int | None
    room: int


def pack_in_order(weight: Whole, capacity: int) -> Packing:
    """Takes items as they come, until one does not fit."""
    taken = weight.cumsum() <= capacity
    split = None if taken.all() else int(taken.sum())
    return Packing(taken, split, capacity - int(weight[taken].sum()))


def continuous_knapsack(profit: Whole, weight: Whole, capacity: int) -> Packing:
    """Takes items by falling profit ÷ weight, and equal ones as they come."""
    if int(weight.sum()) <= capacity:
        return pack_in_order(weight, capacity)

    taken = np.zeros(len(weight), dtype=bool)
    undecided = np.arange(len(weight))
    while True:
        ratios = profit[undecided], weight[undecided]
        gain = excess(*ratios, sample_median(*ratios))
        better, equal = undecided[gain > 0], undecided[gain == 0]
        if (needed := int(weight[better].sum())) > capacity:
            undecided = better
            continue

        fits, split, capacity = pack_in_order(weight[equal], capacity - needed)
        taken[better], taken[equal] = True, fits
        if split is not None:
            return Packing(taken, int(equal[split]), capacity)
        undecided = undecided[gain < 0]
