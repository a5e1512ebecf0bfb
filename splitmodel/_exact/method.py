"""The optimum of a small instance, mostly by a MILP."""

from dataclasses import replace

from splitmodel._combinatorial.splitting.methods import EqualSplit
from splitmodel._exact.completion import exact_completion, model_size
from splitmodel._exact.makespan import exact_makespan
from splitmodel._exact.subsets import exact_subsets, suits_subsets
from splitmodel._language import Scope, check_size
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
PREEMPTIVE = Scope(objectives=["makespan"], setups=False, releases=False)


class Exact:
    def check(self, instance: Instance, name: str) -> None:
        check_size(instance, name)
        if instance.mode == "preemptive":
            PREEMPTIVE.check(instance, f"In preemptive mode, {name}")
        elif _needs_sequence(instance) and (rows := model_size(instance)) > MAX_ROWS:
            raise InputError(
                f"{name} needs about {rows:,} constraints for this instance, and the "
                f"limit is {MAX_ROWS:,}. Choose another method."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        if (first := float(instance.release.min())) > 0:
            earlier = instance.replace(release=instance.release - first)
            return _later(self.run(earlier, context), instance, first)
        if instance.mode == "preemptive":
            result = (LawlerLabetoulle() >> Decompose()).run(instance, context)
            return replace(result, phases=())
        if suits_subsets(instance) and not context.deadline.expired:
            return exact_subsets(instance)
        if _needs_sequence(instance):
            if _is_wide(instance) and _splits_equally(instance):
                context.note(
                    "The times or weights span too wide a range to rely on the MILP, "
                    "so the optimum is that of equal-split."
                )
                return EqualSplit().run(instance, context)
            return exact_completion(instance, context)
        return exact_makespan(instance, context)


def _later(result: Result, instance: Instance, delay: float) -> Result:
    """Moves a result back to the instance's clock, which would swamp the solver."""
    early = result.schedule
    start, end = early.start + delay, early.end + delay
    schedule = replace(early, instance=instance, start=start, end=end)
    bound = schedule.value - (result.value - result.lower_bound)
    return replace(result, schedule=schedule, lower_bound=bound)


def _needs_sequence(instance: Instance) -> bool:
    both = instance.has_families and instance.has_releases
    return both or instance.objective != "makespan"


def _is_wide(instance: Instance) -> bool:
    return span(baseline_schedule(instance)) > SEQUENCE_SPANS.once


def _splits_equally(instance: Instance) -> bool:
    try:
        EqualSplit().check(instance, "exact")
    except InputError:
        return False
    return True
