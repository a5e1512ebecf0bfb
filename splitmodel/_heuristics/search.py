"""The whole search, for either objective."""

import math

from splitmodel._exact.completion import exact_completion, model_size
from splitmodel._heuristics import completion as _completion
from splitmodel._heuristics.failures import noting_failure
from splitmodel._heuristics.incumbent import Incumbent
from splitmodel._heuristics.makespan import search as makespan
from splitmodel._problem import Instance
from splitmodel._solvers import Context

ROWS_A_SECOND = 1500  # On more, the MILP over sequences has little chance.


def timed(instance: Instance, context: Context) -> Context:
    """Gives a run without a limit one second, and up to ten as the instance grows."""
    if math.isfinite(context.deadline.remaining):
        return context
    rows = 1 if instance.identical else instance.num_machines
    return context.within(min(10, max(1, math.sqrt(instance.num_jobs * rows) / 50)))


def prepare(instance: Instance) -> None:
    """Starts compiling early, where the search is sure to need it."""
    if instance.objective == "makespan":
        makespan.prepare(instance)


def search(best: Incumbent) -> None:
    """Improves the schedule and the bound until they meet, or until the deadline."""
    instance = best.instance
    if best.finished:
        return
    if instance.objective == "makespan":
        if instance.has_families and instance.has_releases and _may_prove(best):
            _prove(best)
        makespan.search(best)
        return

    with best.phase("bounds"):
        best.offer("bounds", bound=_completion.lower_bound(instance, best.share(0.15)))
    if _may_prove(best):
        _improve(best, best.share(0.1, most=0.5))
        _prove(best)
    _improve(best, best.context)


def sequence_rows(instance: Instance) -> float:
    """Returns the size of the MILP over sequences, which may be infinite."""
    fits = instance.mode != "preemptive" and instance.allowed.size <= 100_000
    return model_size(instance) if fits else math.inf


def _may_prove(best: Incumbent) -> bool:
    seconds = min(best.context.deadline.remaining, 30)
    return sequence_rows(best.instance) <= ROWS_A_SECOND * seconds


def _prove(best: Incumbent) -> None:
    if not best.finished:
        with best.phase("MILP"), noting_failure("MILP", best.context):
            result = exact_completion(best.instance, best.share(0.6))
            best.offer("MILP", result.schedule, result.lower_bound)


def _improve(best: Incumbent, context: Context) -> None:
    """The local search stops at the bound, so it goes on if that proves wrong."""
    bound = math.inf
    while best.bound < bound and not best.finished:
        with best.phase("local search"):
            bound = best.bound
            found = _completion.improve(best.schedule, context, bound)
            best.offer("local search", found)
