"""Which named methods fit an instance, and which of them there is time for."""

from collections.abc import Iterator
from typing import NamedTuple

from splitmodel._methods.resolve import resolve_method
from splitmodel._modelling.method import Method
from splitmodel._problem.errors import InputError
from splitmodel._problem.instance import Instance
from splitmodel.improvement._one_order import one_order


class Cost(NamedTuple):
    """A method takes about ``(size / per_second) ** power`` seconds."""

    per_second: float
    power: float = 1.0
    by_pairs: bool = True  # Otherwise the size is the number of jobs.

    def seconds(self, instance: Instance) -> float:
        size = instance.num_jobs * (instance.num_machines if self.by_pairs else 1)
        return (size / self.per_second) ** self.power


_SORTING = Cost(200_000, by_pairs=False)
_SEARCHING = Cost(10_000, by_pairs=False)
_ASSIGNMENT_LP = Cost(30_000)
_INTERVAL_LP = Cost(1500, 1.3)

# By their guarantees, from the best.
METHODS = {
    "equal-split": _SORTING,
    "two-machines": _SEARCHING,
    "lawler-labetoulle": Cost(15_000, 1.2),
    "batch-jump": _SORTING,
    "lst-restricted": _ASSIGNMENT_LP,
    "shmoys-tardos": _ASSIGNMENT_LP,
    "uniform-spt": _SORTING,
    "uniform-orders": _SEARCHING,
    "lst-strong": _ASSIGNMENT_LP,
    "split-orders": _SORTING,
    "ll-rounding": _ASSIGNMENT_LP,
    "dyer-wolsey": Cost(200, 1.3),
    "hssw": _INTERVAL_LP,
    "split-interval": _INTERVAL_LP,
}
_FOR_ONE_ORDER = ("dyer-wolsey", "hssw", "split-interval")


class Choice(NamedTuple):
    name: str
    method: Method
    instance: Instance


def choices(instance: Instance, seconds: float) -> Iterator[Choice]:
    """Yields the methods that fit and should end in time, from the best guarantee.

    For a makespan with release dates, the last resort is a method for orders.
    """
    timely = [
        name for name, cost in METHODS.items() if cost.seconds(instance) < seconds
    ]
    yield from _fitting(timely, instance)

    timely = [name for name in timely if name in _FOR_ONE_ORDER]
    if timely and instance.objective == "makespan" and instance.has_releases:
        yield from _fitting(timely, one_order(instance))


def _fitting(names: list[str], instance: Instance) -> Iterator[Choice]:
    for name in names:
        method, _ = resolve_method(name)
        try:
            method.check(instance, name)
        except InputError:
            continue
        yield Choice(name, method, instance)
