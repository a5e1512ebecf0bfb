"""What a schedule is judged by."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from splitmodel._problem.arrays import Floats
from splitmodel._problem.orders import Order
from splitmodel._support import unknown

if TYPE_CHECKING:
    from splitmodel._problem.instance import Instance
    from splitmodel._problem.schedule import Schedule

# Kinds of objective: Σ f(C) over the orders; any cost of completion times; of loads.
KINDS = ANY_SUM, ANY_COMPLETION, ANY_LOAD = "any-sum", "any-completion", "any-load"


class Objective(str, ABC):
    """A cost that never falls when a job completes later. As a string, it is its name.

    Code asks it for a value or a property. What works only for some objectives says so
    in a ``Scope``.
    """

    weighted: bool  # Whether weights and orders count.
    needs_due_dates = False
    kinds: tuple[str, ...] = (ANY_COMPLETION,)  # By which a scope may admit it.

    @abstractmethod
    def value(self, instance: "Instance", completion: Floats) -> float:
        """Returns the cost of the jobs' completion times."""

    def measure(self, schedule: "Schedule") -> float:
        return self.value(schedule.instance, schedule.completion)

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


class SumOfCosts(Objective):
    """Σ f(completion), over the orders if there are any, or else the jobs."""

    weighted = True
    kinds = (ANY_SUM, ANY_COMPLETION)

    @abstractmethod
    def costs(self, instance: "Instance", ends: Floats) -> Floats:
        """Returns what each of ``orders`` costs at times indexed [..., order]."""

    def value(self, instance: "Instance", completion: Floats) -> float:
        if instance.orders:
            completion = np.array(
                [completion[list(o.jobs)].max() for o in instance.orders]
            )
        return float(self.costs(instance, completion).sum())


class WeightedCompletion(SumOfCosts):
    """Σ weight × completion."""

    def costs(self, instance: "Instance", ends: Floats) -> Floats:
        return order_weights(instance) * ends

    def data(self, instance: "Instance") -> list[Floats]:
        return [order_weights(instance)]


class WeightedTardiness(SumOfCosts):
    """Σ weight × max(0, completion - due). Without a due date, nothing is late."""

    needs_due_dates = True

    def costs(self, instance: "Instance", ends: Floats) -> Floats:
        due = order_due_dates(instance)
        return order_weights(instance) * np.maximum(ends - due, 0)

    def data(self, instance: "Instance") -> list[Floats]:
        return [order_weights(instance), order_due_dates(instance)]


def order_weights(instance: "Instance") -> Floats:
    """Returns the weight of each order, or without orders that of each job."""
    weights = [order.weight for order in instance.orders]
    return np.array(weights) if weights else instance.weight


def order_due_dates(instance: "Instance") -> Floats:
    """Returns the due date of each order, or without orders that of each job."""
    dates = [np.inf if order.due is None else order.due for order in instance.orders]
    return np.array(dates) if dates else instance.due


MAKESPAN = Makespan("makespan")
WEIGHTED_COMPLETION = WeightedCompletion("weighted-completion")
WEIGHTED_TARDINESS = WeightedTardiness("weighted-tardiness")
OBJECTIVES: tuple[Objective, ...] = (MAKESPAN, WEIGHTED_COMPLETION, WEIGHTED_TARDINESS)
BY_NAME = {str(objective): objective for objective in OBJECTIVES}  # With users' own.


def resolve_objective(given: str) -> Objective:
    """Returns an objective as it is, or the one of a name. It never loads code."""
    if isinstance(given, Objective):
        return given
    if not isinstance(given, str) or given not in BY_NAME:
        raise unknown("objective", given, BY_NAME)
    return BY_NAME[given]
