"""Which named methods fit an instance, and which of them there is time for."""

from collections.abc import Iterator
from typing import NamedTuple

from splitmodel._language.method import Method
from splitmodel._methods.auto.delayed import Delayed
from splitmodel._methods.resolve import resolve_method
from splitmodel._problem.instance import Instance
from splitmodel._support.errors import InputError


class Cost(NamedTuple):
    """A method takes about ``(size / per_second) ** power`` seconds."""

    per_second: float
    power: float = 1.0
    by_pairs: bool = True  # Otherwise the size is the number of jobs.

    def seconds(self, instance: Instance) -> float:
        size = instance.num_jobs * (instance.num_machines if self.by_pairs else 1)
        return (size / self.per_second) ** self.power


_SORTING = Cost(25_000, by_pairs=False)
_SEARCHING = Cost(10_000, by_pairs=False)
_ASSIGNMENT_LP = Cost(45_000)
_INTERVAL_LP = Cost(2200, 1.3)

# By their guarantees, from the best.
METHODS = {
    "equal-split": Cost(200_000, by_pairs=False),
    "two-machines": _SEARCHING,
    "lawler-labetoulle": Cost(35_000, 1.2),
    "batch-jump": Cost(600_000, by_pairs=False),
    "lst-restricted": _ASSIGNMENT_LP,
    "shmoys-tardos": _ASSIGNMENT_LP,
    "uniform-spt": _SORTING,
    "uniform-orders": _SEARCHING,
    "lst-strong": _ASSIGNMENT_LP,
    "split-orders": _SORTING,
    "ll-rounding": _ASSIGNMENT_LP,
    "dyer-wolsey": Cost(1200, 1.3),
    "hssw": _INTERVAL_LP,
    "split-interval": _INTERVAL_LP,
}


def choices(instance: Instance, seconds: float) -> Iterator[tuple[str, Method]]:
    """Yields the methods that fit and should end in time, from the best guarantee."""
    waits = instance.objective == "makespan" and instance.has_releases
    for name in (name for name in METHODS if METHODS[name].seconds(instance) < seconds):
        method, _ = resolve_method(name)
        if _fits(method, instance):
            yield name, method
        elif waits and _fits(Delayed(method), instance):
            yield name, Delayed(method)


def _fits(method: Method, instance: Instance) -> bool:
    try:
        method.check(instance, "auto")
    except InputError:
        return False
    return True
