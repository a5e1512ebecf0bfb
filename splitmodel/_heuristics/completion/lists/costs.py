"""What each order costs when it ends, in a form that kernels can read."""

import math
from typing import NamedTuple

from splitmodel._problem import Floats, Ints
from splitmodel._support.kernels import helper

ON_GRID = 1e-9  # In steps. A time that is no further past a point counts as on it.


class Costs(NamedTuple):
    """An order costs its weight for each unit of time after its due date.

    If ``table`` has columns, it holds the costs instead, at the multiples of ``step``.
    ``flat`` tells whether a cost may stay the same as time goes on.
    """

    weight: Floats
    due: Floats
    table: Floats
    step: float
    flat: bool

    def take(self, orders: Ints) -> "Costs":
        return self._replace(
            weight=self.weight[orders], due=self.due[orders], table=self.table[orders]
        )


@helper
def cost_at(costs: Costs, order: int, end: float) -> float:
    """Returns an order's cost. A table gives that of its next point, or of its last."""
    points = costs.table.shape[1]
    if points == 0:
        return costs.weight[order] * max(end - costs.due[order], 0.0)
    return costs.table[order, math.ceil(min(end / costs.step - ON_GRID, points - 1))]
