"""The optimum of a small instance, mostly by a MILP."""

from dataclasses import replace

from splitmodel._algorithms.exact_completion import exact_completion, model_size
from splitmodel._algorithms.exact_makespan import exact_makespan
from splitmodel._algorithms.exact_subsets import exact_subsets, suits_subsets
from splitmodel._modelling.context import Context
from splitmodel._modelling.formulation import check_size
from splitmodel._modelling.registry import METHODS
from splitmodel._modelling.scope import Scope
from splitmodel._problem.errors import InputError
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result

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
            result = METHODS.get("lawler-labetoulle")().run(instance, context)
            return replace(result, phases=())
        if suits_subsets(instance) and not context.deadline.expired:
            return exact_subsets(instance)
        if _needs_sequence(instance):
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


method = Exact
