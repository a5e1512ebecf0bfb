"""Trying a bound from a user's own model against quick good schedules."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from splitmodel._methods.resolve import resolve_method
from splitmodel._problem import Instance, Result, baseline_schedule, check_bound
from splitmodel._solvers import Context
from splitmodel._support import InputError, SolverError

SECONDS = 2.0  # The most that is spent, however long the time limit.
EXACT_PAIRS = 12  # Up to so many machine–job pairs, the optimum is found at once.


def try_to_refute(
    name: str, bound: float, instance: Instance, context: Context
) -> None:
    """Raises a ``VerificationError`` if a schedule of the instance beats the bound."""
    quiet = Context(deadline=context.deadline.within(SECONDS))
    with suppress(SolverError):
        for result in _quick_results(instance, quiet):
            check_bound(name, bound, result.schedule)
            if result.lower_bound >= bound:  # No schedule can refute it.
                break


def _quick_results(instance: Instance, context: Context) -> Iterator[Result]:
    """Yields schedules that use the instance's mode, from the quickest to find."""
    # These are slow to import.
    from splitmodel._bounds import quick_bound
    from splitmodel._heuristics.search import search_for
    from splitmodel._methods.auto.choice import choices
    from splitmodel.improvement import Rebalance

    try:
        first = search_for(instance).first_schedule(instance, context.deadline)
    except InputError:  # No search fits, but any schedule may refute a bound.
        first = baseline_schedule(instance)
    yield Result(first, quick_bound(instance))

    if instance.allowed.size <= EXACT_PAIRS:
        with suppress(InputError):
            exact, name = resolve_method("exact")
            exact.check(instance, name)
            yield exact.run(instance, context)
            return

    for _, method in islice(choices(instance, SECONDS / 4), 1):
        yield (result := method.run(instance, context))
        with suppress(InputError):
            yield Result(Rebalance().apply(result.schedule, context), 0.0)
