"""The table of searches, from which auto and the improvement operators pick."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from splitmodel._bounds import lower_bound
from splitmodel._exact.completion import exact_completion, model_size
from splitmodel._heuristics import completion
from splitmodel._heuristics.incumbent import Incumbent
from splitmodel._heuristics.makespan import pairs, steps
from splitmodel._heuristics.makespan import search as makespan
from splitmodel._language import Scope
from splitmodel._problem import (
    MAKESPAN,
    WEIGHTED_COMPLETION,
    Bools,
    Instance,
    Schedule,
    baseline_schedule,
)
from splitmodel._solvers import Context, Deadline
from splitmodel._support import InputError

ROWS_A_SECOND = 1500  # On more, the MILP over sequences has little chance.
MAX_ROWS = 30_000  # Of that MILP as a single step.


@dataclass(frozen=True, kw_only=True)
class Search:
    """The heuristics for one kind of instance. Each single step is an operator's."""

    scope: Scope
    first_schedule: Callable[[Instance, Deadline], Schedule]
    prepare: Callable[[Instance], None] = lambda instance: None  # Starts compiling.
    run: Callable[[Incumbent], None]
    rebalance: steps.Improver
    resequence: steps.Improver
    drop_setups: steps.Improver
    move_and_swap: steps.Improver
    solve_on: Callable[[Bools, Schedule, Context], Schedule]  # On only these pairs.


def search_for(instance: Instance, name: str = "The search") -> Search:
    """Returns the first search that fits, or raises an ``InputError`` about a name."""
    for entry in SEARCHES:
        if entry.scope.supports(instance):
            return entry
    objectives = [known for entry in SEARCHES for known in entry.scope.objectives]
    Scope(objectives=objectives).check(instance, name)
    raise InputError(f"{name} has no search for this instance. Choose another method.")


def search(best: Incumbent) -> None:
    """Improves the schedule and the bound until they meet, or until the deadline."""
    if not best.finished:
        search_for(best.instance).run(best)


def timed(instance: Instance, context: Context) -> Context:
    """Gives a run without a limit one second, and up to ten as the instance grows."""
    if math.isfinite(context.deadline.remaining):
        return context
    rows = 1 if instance.identical else instance.num_machines
    return context.within(min(10, max(1, math.sqrt(instance.num_jobs * rows) / 50)))


def _search_makespan(best: Incumbent) -> None:
    if best.instance.has_families and best.instance.has_releases and _may_prove(best):
        _prove(best)
    makespan.search(best)


def _search_completion(best: Incumbent) -> None:
    with best.phase("bounds"):
        deadline = best.share(makespan.BOUND_SHARE).deadline
        best.offer("bounds", bound=lower_bound(best.instance, deadline))
    if _may_prove(best):
        _improve(best, best.share(0.1, most=0.5))
        _prove(best)
    _improve(best, best.context)


def _sequence_rows(instance: Instance) -> float:
    """Returns the size of the MILP over sequences, which may be infinite."""
    fits = instance.mode != "preemptive" and instance.allowed.size <= 100_000
    return model_size(instance) if fits else math.inf


def _may_prove(best: Incumbent) -> bool:
    seconds = min(best.context.deadline.remaining, 30)
    return _sequence_rows(best.instance) <= ROWS_A_SECOND * seconds


def _prove(best: Incumbent) -> None:
    if not best.finished:
        with best.attempt("MILP"):
            result = exact_completion(best.instance, best.share(0.6))
            best.offer("MILP", result.schedule, result.lower_bound)


def _improve(best: Incumbent, context: Context) -> None:
    """The local search stops at the bound, so it goes on if that proves wrong."""
    bound = math.inf
    while best.bound < bound and not best.finished:
        with best.phase("local search"):
            bound = best.bound
            found = completion.improve(best.schedule, context, bound)
            best.offer("local search", found)


def _solve_sequences(chosen: Bools, start: Schedule, context: Context) -> Schedule:
    instance = start.instance
    reduced = instance.replace(
        processing=np.where(chosen, instance.processing, np.inf),
        mode="split" if instance.mode == "split" else "nonpreemptive",
    )
    if _sequence_rows(reduced) > MAX_ROWS:
        return start
    return replace(exact_completion(reduced, context).schedule, instance=instance)


def _solve_makespan(chosen: Bools, start: Schedule, context: Context) -> Schedule:
    if pairs.can_model(start.instance):
        return pairs.solve_on(chosen, start, context)[0]
    return _solve_sequences(chosen, start, context)


def _move_and_split(schedule: Schedule, context: Context) -> Schedule:
    return completion.split_jobs(completion.move_and_swap(schedule, context), context)


SEARCHES = (
    Search(
        scope=Scope(objectives=[MAKESPAN]),
        first_schedule=lambda instance, deadline: baseline_schedule(instance),
        prepare=makespan.prepare,
        run=_search_makespan,
        rebalance=steps.rebalance,
        resequence=steps.resequence,
        drop_setups=steps.drop_setups,
        move_and_swap=steps.move_and_swap,
        solve_on=_solve_makespan,
    ),
    Search(
        scope=Scope(objectives=[WEIGHTED_COMPLETION]),
        first_schedule=completion.construct,
        run=_search_completion,
        rebalance=completion.rebalance,
        resequence=completion.resequence,
        drop_setups=completion.drop_setups,
        move_and_swap=_move_and_split,
        solve_on=_solve_sequences,
    ),
)
