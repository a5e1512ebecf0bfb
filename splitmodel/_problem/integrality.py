"""When the optimum is a whole number, and what that gives a bound."""

import math

import numpy as np

from splitmodel._problem.arrays import Floats
from splitmodel._problem.instance import Instance


def integral_optimum(instance: Instance) -> bool:
    """Whether jobs stay whole and all data that the objective sums are integers."""
    if instance.mode != "nonpreemptive":
        return False

    rows = 1 if instance.identical else instance.num_machines
    data = [t[:rows] for t in (instance.processing, instance.setup, instance.release)]
    if instance.objective == "weighted-completion":
        weights = [order.weight for order in instance.orders]
        data.append(np.array(weights) if weights else instance.weight)
    return all(map(_whole, data))


def round_up(instance: Instance, bound: float) -> float:
    """Returns a lower bound, raised to the next integer if the optimum is one.

    The bound may be too high by rounding errors of a relative 1e-12.
    """
    if not integral_optimum(instance):
        return bound
    return float(math.ceil(bound * (1 - 1e-12)))


def _whole(values: Floats) -> bool:
    return bool((values == np.floor(values)).all())
