"""Small LPs solved without rounding, for oracles on times of any range."""

import math
from fractions import Fraction

import numpy as np


def minimum(cost, rows, sides, cutoff=math.inf):
    """Returns min cost·x over rows·x ≤ sides and x ≥ 0, or ``cutoff`` if that is less.

    No cost may be negative, so that the dual simplex method can start from x = 0. It
    pivots by Bland's rule, on integers over one common denominator.
    """
    lines = [_integers([*row, side])[0] for row, side in zip(rows, sides, strict=True)]
    costs, unit = _integers([*cost, 0])
    table, denominator = np.array([*lines, costs], dtype=object), 1
    free, basic = list(range(len(cost))), [len(cost) + k for k in range(len(lines))]

    while (value := -table[-1, -1] / (denominator * unit)) < cutoff:
        broken = [k for k in range(len(lines)) if table[k, -1] < 0]
        if not broken:
            return value
        row = min(broken, key=basic.__getitem__)
        ratios = [
            (Fraction(table[-1, k], -entry), free[k], k)
            for k, entry in enumerate(table[row, :-1])
            if entry < 0
        ]
        if not ratios:
            break
        column = min(ratios)[2]

        across, down, pivot = table[row], table[:, column], -table[row, column]
        table = (table * pivot + np.outer(down, across)) // denominator
        table[row], table[:, column], table[row, column] = -across, down, -denominator
        basic[row], free[column], denominator = free[column], basic[row], pivot
    return cutoff


def _integers(numbers):
    """Returns floats as integers, and the power of two that they were multiplied by."""
    ratios = [float(number).as_integer_ratio() for number in numbers]
    unit = max(below for _, below in ratios)
    return [above * (unit // below) for above, below in ratios], unit
