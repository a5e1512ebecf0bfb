"""A short search before a method that gains from a good schedule to start from."""

from dataclasses import replace
from typing import Protocol, runtime_checkable

from splitmodel._language import Method
from splitmodel._problem import Instance, Result, Schedule
from splitmodel._solvers import Context

SHARE, MOST_SECONDS = 0.15, 1.0  # Of the time left, for the search.


@runtime_checkable
class Startable(Protocol):
    def wants_start(self, instance: Instance) -> bool:
        """Tells whether a search is likely to save more time than it takes."""

    def run(
        self, instance: Instance, context: Context, start: Schedule | None = None
    ) -> Result: ...


def run_from(
    method: Method, instance: Instance, context: Context, initial: Schedule | None
) -> Result:
    """Runs a method. If it takes a start, the search's bound counts beside its own."""
    if not isinstance(method, Startable):
        return method.run(instance, context)
    if initial is not None and initial.instance != instance:
        initial = replace(initial, instance=instance)
    if context.deadline.expired or not method.wants_start(instance):
        return method.run(instance, context, initial)

    from splitmodel._methods.auto.run import Auto  # Slow to import.

    seconds = min(SHARE * context.deadline.remaining, MOST_SECONDS)
    first = Auto().run(instance, replace(context.within(seconds), notes=[]), initial)
    if first.status == "optimal":
        return replace(first, phases=())

    result = method.run(instance, context, first.schedule)
    schedule = min(result.schedule, first.schedule, key=lambda found: found.value)
    result = Result(schedule, max(result.lower_bound, first.lower_bound))
    return replace(result, guarantee=1.0) if result.status == "optimal" else result
