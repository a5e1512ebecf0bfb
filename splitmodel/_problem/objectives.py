"""What a schedule is judged by."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from splitmodel._problem.arrays import Floats
from splitmodel._problem.orders import Order
from splitmodel._support import unknown

if TYPE_CHECKING:
    from splitmodel._problem.instance import Instance


class Objective(str, ABC):
    """A cost that never falls when a job completes later. As a string, it is its name.

    Code asks it for a value or a property. What works only for some objectives says so
    in a ``Scope``.
    """

    weighted: bool  # Whether weights and orders count.

    @abstractmethod
    def value(self, instance: "Instance", completion: Floats) -> float:
        """Returns the cost of the jobs' completion times."""

    def data(self, instance: "Instance") -> list[Floats] | None:
        """Returns the numbers that, if whole like the times, make values whole."""
        return None

    def orders(self, instance: "Instance") -> tuple[Order, ...]:
        """Returns the weighted sets of jobs whose completion times it depends on."""
        weights = enumerate(instance.weight.tolist())
        return instance.orders or tuple(Order((j,), weight) for j, weight in weights)

    @property
    def label(self) -> str:
        return self.replace("-", " ").capitalize()


class Makespan(Objective):
    """The latest completion: that of one order of weight 1 that holds all jobs."""

    weighted = False

    def value(self, instance: "Instance", completion: Floats) -> float:
        return float(completion.max())

    def data(self, instance: "Instance") -> list[Floats]:
        return []

    def orders(self, instance: "Instance") -> tuple[Order, ...]:
        return (Order(range(instance.num_jobs)),)


class WeightedCompletion(Objective):
    """Σ weight × completion, over the orders if there are any, or else the jobs."""

    weighted = True

    def value(self, instance: "Instance", completion: Floats) -> float:
        if not instance.orders:
            return float(instance.weight @ completion)
        ends = (o.weight * completion[list(o.jobs)].max() for o in instance.orders)
        return float(sum(ends))

    def data(self, instance: "Instance") -> list[Floats]:
        weights = [order.weight for order in instance.orders]
        return [np.array(weights) if weights else instance.weight]


MAKESPAN = Makespan("makespan")
WEIGHTED_COMPLETION = WeightedCompletion("weighted-completion")
OBJECTIVES: tuple[Objective, ...] = (MAKESPAN, WEIGHTED_COMPLETION)


def resolve_objective(given: str) -> Objective:
    """Returns an objective as it is, or the built-in one of a name."""
    if isinstance(given, Objective):
        return given
    if given not in OBJECTIVES:
        raise unknown("objective", given, OBJECTIVES)
    return OBJECTIVES[OBJECTIVES.index(given)]
