"""Which named methods fit an instance, and which of them there is time for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pkgutil import resolve_name

from splitmodel._language import Method, Scope, fits
from splitmodel._methods.catalogue import TABLE
from splitmodel._problem import MAKESPAN, Instance, Result
from splitmodel._solvers import Context
from splitmodel._support import InputError


def choices(instance: Instance, seconds: float) -> Iterator[tuple[str, Method]]:
    """Yields the methods that fit and should end in time, from the best guarantee."""
    waits = instance.has_releases
    for name, (address, _, cost) in TABLE.items():
        if cost is None or cost.seconds(instance) >= seconds:
            continue
        method = resolve_name(address)()  # A user's own may have taken the name.
        if fits(method, instance):
            yield name, method
        elif waits and fits(Delayed(method), instance):
            yield name, Delayed(method)


@dataclass(frozen=True)
class Delayed:
    """A method for the makespan that ignores release dates, and starts after them.

    If no schedule ends before that date, the delay adds 1 to the method's factor.
    """

    method: Method

    def check(self, instance: Instance, name: str) -> None:
        Scope(objectives=[MAKESPAN]).check(instance, name)
        if not instance.identical:
            dates = instance.release
            if dates[instance.allowed].max() > dates.min(axis=0).max():
                raise InputError(
                    f"{name} cannot wait for each machine's release dates."
                )
        self.method.check(instance.replace(release=0), name)

    def run(self, instance: Instance, context: Context) -> Result:
        result = self.method.run(instance.replace(release=0), context)
        early = result.schedule
        delay = instance.release[early.machine, early.job].max()
        start, end = early.start + delay, early.end + delay
        return Result(
            replace(early, instance=instance, start=start, end=end),
            result.lower_bound,
            result.guarantee and result.guarantee + 1,
        )
