"""A quick schedule, then the method with the best guarantee, then the search."""

import time
from contextlib import suppress
from dataclasses import replace

from splitmodel._algorithms.simple_bounds import simple_bound
from splitmodel._algorithms.splitting.bounds import completion_bound
from splitmodel._methods.portfolio.choice import choices
from splitmodel._methods.portfolio.interruption import Interruption
from splitmodel._modelling.baseline import baseline_schedule
from splitmodel._modelling.context import Context
from splitmodel._problem.errors import SolverError
from splitmodel._problem.instance import Instance
from splitmodel._problem.integrality import round_up
from splitmodel._problem.result import Phase, Result
from splitmodel._problem.verify import verify
from splitmodel.improvement import _completion
from splitmodel.improvement._incumbent import Incumbent
from splitmodel.improvement._search import prepare, search, timed

GUARANTEE_SHARE = 0.4  # Of a time limit, the most that goes into the guarantee.
GUARANTEE_SECONDS = 60  # No method runs that is expected to take longer.


def run_portfolio(instance: Instance, context: Context) -> Result:
    context = _with_time_to_finish(instance, context)
    with Interruption(context.deadline) as interruption:
        first, guarantee = _start(instance, context), None
        if not first.finished:
            prepare(instance)
            with interruption.abandoning():
                guarantee = _earn_guarantee(first)

        best = Incumbent(first.schedule, first.bound, timed(instance, context))
        search(best)

    phases = *first.phases.values(), *best.phases.values()
    guarantee = 1.0 if best.optimal else guarantee
    return Result(best.schedule, best.bound, guarantee, phases=phases)


def improved(result: Result, context: Context) -> Result:
    """Searches on from a method's result, whose bound and guarantee it keeps."""
    instance = result.schedule.instance
    context = timed(instance, _with_time_to_finish(instance, context))
    with Interruption(context.deadline):
        best = Incumbent(result.schedule, result.lower_bound, context)
        search(best)
    phases = *result.phases, *best.phases.values()
    return replace(result, schedule=best.schedule, phases=phases)


def _with_time_to_finish(instance: Instance, context: Context) -> Context:
    """Leaves time to verify the schedule, and to hand it over."""
    seconds = context.deadline.remaining
    return context.within(seconds - min(0.03 * seconds, 0.3) - 4e-6 * instance.num_jobs)


def _rounded_up(instance: Instance, bound: float) -> float:
    """Allows for more error than ``round_up``, since the bound may be an LP's."""
    return max(bound, round_up(instance, bound * (1 - 1e-9)))


def _start(instance: Instance, context: Context) -> Incumbent:
    began = time.perf_counter()
    if instance.objective == "makespan":
        schedule, bound = baseline_schedule(instance), simple_bound(instance)
    else:
        share = context.deadline.within(0.2 * context.deadline.remaining)
        schedule = _completion.construct(instance, share)
        bound = completion_bound(instance)

    best = Incumbent(schedule, _rounded_up(instance, bound), context)
    best.phases["greedy"] = Phase("greedy", schedule, time.perf_counter() - began)
    return best


def _earn_guarantee(best: Incumbent) -> float | None:
    """Runs the methods that fit until one proves a factor, which then holds for all."""
    context = replace(best.share(GUARANTEE_SHARE), progress=best.context.progress)
    instance = best.instance
    seconds = min(context.deadline.remaining, GUARANTEE_SECONDS)
    for name, method in choices(instance, seconds):
        began = time.perf_counter()
        with suppress(SolverError):
            result = method.run(instance, context)
            best.phases[name] = Phase(name, result, time.perf_counter() - began)
            best.offer(name, result.schedule, _rounded_up(instance, result.lower_bound))
            if result.guarantee is not None and not verify(instance, result.schedule):
                return result.guarantee
        if context.deadline.expired:
            break
    return None
