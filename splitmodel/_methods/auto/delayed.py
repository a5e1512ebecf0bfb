"""A method for the makespan, on an instance with release dates."""

from dataclasses import dataclass, replace

from splitmodel._language import Method, Scope
from splitmodel._problem import MAKESPAN, Instance, Result
from splitmodel._solvers import Context
from splitmodel._support import InputError


@dataclass(frozen=True)
class Delayed:
    """Ignores release dates, and starts after the last of them.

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
