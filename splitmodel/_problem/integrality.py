"""When the optimum is a whole number, and what that gives a bound."""

import math

import numpy as np

from splitmodel._problem.horizon import distinct_rows
from splitmodel._problem.instance import Instance

ROUNDING = 1e-12  # The share by which rounding errors may have raised a bound.


def integral_optimum(instance: Instance) -> bool:
    """Whether jobs stay whole and all data that the objective sums are integers."""
    data = instance.objective.data(instance)
    if instance.mode != "nonpreemptive" or data is None:
        return False
    return all((x == np.floor(x)).all() for x in [*data, *distinct_rows(instance)])


def round_up(instance: Instance, bound: float) -> float:
    """Returns a lower bound, raised to the next integer if the optimum is one."""
    if not integral_optimum(instance):
        return bound
    return float(math.ceil(bound * (1 - ROUNDING)))
