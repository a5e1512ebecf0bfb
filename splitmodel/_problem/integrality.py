"""When the optimum is a whole number, and what that gives a bound."""

import math

import numpy as np

from splitmodel._problem.arrays import Floats
from splitmodel._problem.horizon import distinct_rows
from splitmodel._problem.instance import Instance


def integral_optimum(instance: Instance) -> bool:
    """Whether jobs stay whole and all data that the objective sums are integers."""
    data = instance.objective.data(instance)
    if instance.mode != "nonpreemptive" or data is None:
        return False
    return all(map(_whole, [*data, *distinct_rows(instance)]))


def round_up(instance: Instance, bound: float) -> float:
    """Returns a lower bound, raised to the next integer if the optimum is one.

    The bound may be too high by rounding errors of a relative 1e-12.
    """
    if not integral_optimum(instance):
        return bound
    return float(math.ceil(bound * (1 - 1e-12)))


def _whole(values: Floats) -> bool:
    return bool((values == np.floor(values)).all())
