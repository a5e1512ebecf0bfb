"""The optimum of a small instance, mostly by a MILP."""

from dataclasses import replace

from splitmodel._combinatorial.splitting.methods import EqualSplit
from splitmodel._exact.completion import exact_completion, model_size
from splitmodel._exact.makespan import exact_makespan, suits_makespan
from splitmodel._exact.subsets import exact_subsets, suits_subsets
from splitmodel._language import Scope, check_size, fits
from splitmodel._problem import (
    SEQUENCE_SPANS,
    Instance,
    Result,
    baseline_schedule,
    span,
)
from splitmodel._solvers import Context
from splitmodel._support import InputError
from splitmodel.formulations import LawlerLabetoulle
from splitmodel.rounding import Decompose

MAX_ROWS = 500_000
PREEMPTIVE = Scope(
    modes=["preemptive"], objectives=["makespan"], setups=False, releases=False
)
SEQUENCE = Scope(modes=["split", "nonpreemptive"])  # The other models are quicker.


class Exact:
    def check(self, instance: Instance, name: str) -> None:
        check_size(instance, name)
        if instance.mode == "preemptive":
            PREEMPTIVE.check(instance, f"In preemptive mode, {name}")
        elif not suits_makespan(instance):
            SEQUENCE.check(instance, name)
            if (rows := model_size(instance)) > MAX_ROWS:
                raise InputError(
                    f"{name} needs about {rows:,} constraints for this instance, and "
                    f"the limit is {MAX_ROWS:,}. Choose another method."
                )

    def run(self, instance: Instance, context: Context) -> Result:
        if (first := float(instance.release.min())) > 0:
            earlier = instance.replace(release=instance.release - first)
            return _later(self.run(earlier, context), instance, first)
        solve = next(solve for suits, solve in MODELS if suits(instance))
        return solve(instance, context)


def _later(result: Result, instance: Instance, delay: float) -> Result:
    """Moves a result back to the instance's clock, which would swamp the solver."""
    early = result.schedule
    start, end = early.start + delay, early.end + delay
    schedule = replace(early, instance=instance, start=start, end=end)
    bound = schedule.value - (result.value - result.lower_bound)
    return replace(result, schedule=schedule, lower_bound=bound)


def _by_lp(instance: Instance, context: Context) -> Result:
    chain = LawlerLabetoulle() >> Decompose()
    return replace(chain.run(instance, context), phases=())


def _by_subsets(instance: Instance, context: Context) -> Result:
    if context.deadline.expired:
        return exact_completion(instance, context)
    return exact_subsets(instance)


def _suits_equal_split(instance: Instance) -> bool:
    if not fits(EqualSplit(), instance):
        return False
    return span(baseline_schedule(instance)) > SEQUENCE_SPANS.once


def _by_equal_split(instance: Instance, context: Context) -> Result:
    context.note(
        "The times or weights span too wide a range to rely on the MILP, so the "
        "optimum is that of equal-split."
    )
    return EqualSplit().run(instance, context)


MODELS = (  # The first that suits an instance solves it.
    (PREEMPTIVE.supports, _by_lp),
    (suits_makespan, exact_makespan),
    (suits_subsets, _by_subsets),
    (_suits_equal_split, _by_equal_split),
    (SEQUENCE.supports, exact_completion),
)
