"""A relaxation against the optimum."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from splitmodel._methods.bound import bound
from splitmodel._methods.resolve import resolve_method
from splitmodel._methods.solve import solve
from splitmodel._modelling.baseline import check_bound
from splitmodel._modelling.relaxation import Relaxation
from splitmodel._problem.errors import InputError
from splitmodel._problem.instance import Instance, check_instance
from splitmodel._problem.result import Result
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.solver import Solver


@dataclass(frozen=True, eq=False)
class Gap:
    """A solved relaxation, and the best schedule found for the same instance."""

    relaxation: Relaxation = field(repr=False)
    result: Result = field(repr=False)

    @property
    def lower_bound(self) -> float:
        return min(self.relaxation.lower_bound, self.optimum)

    @property
    def optimum(self) -> float:
        """The best schedule's value, which is the optimum if ``proven``."""
        return self.result.value

    @property
    def gap(self) -> float:
        """Optimum ÷ lower bound. Unless ``proven``, see ``interval``."""
        return Result(self.result.schedule, self.lower_bound).ratio

    @property
    def proven(self) -> bool:
        return self.relaxation.converged and self.result.status == "optimal"

    @property
    def interval(self) -> tuple[float, float]:
        """The least and the most that the true gap can be. They agree if ``proven``."""
        if self.proven:
            return self.gap, self.gap
        value, least = value_at_most(self.relaxation), self.result.lower_bound
        low = 1.0 if least <= value else least / value if value else math.inf
        return min(low, self.gap), self.gap

    def __repr__(self) -> str:
        low, high = self.interval
        gap = f"gap={high:.7g}" if self.proven else f"interval=({low:.7g}, {high:.7g})"
        return (
            f"Gap(lower_bound={self.lower_bound:.7g}, optimum={self.optimum:.7g}, "
            f"{gap}, proven={self.proven})"
        )


def gap(
    instance: Instance,
    formulation: Any,
    *,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    **parameters: Any,
) -> Gap:
    """Measures a formulation's gap against the optimum of the instance's mode.

    The relaxation gets at most half of the time, and the optimum the rest.
    """
    check_instance(instance)
    deadline = Deadline(time_limit)
    half = None if time_limit is None else time_limit / 2
    relaxation = bound(
        instance, formulation, solver=solver, time_limit=half, **parameters
    )
    result = best_known(instance, solver, deadline)
    check_bound(formulation, relaxation.lower_bound, result.schedule)

    least = min(max(result.lower_bound, relaxation.lower_bound), result.value)
    return Gap(relaxation, replace(result, lower_bound=least))


def value_at_most(relaxation: Relaxation) -> float:
    """Returns the relaxation's value if it converged, or else a bound from above."""
    if relaxation.converged:
        return relaxation.lower_bound
    ends = (max(guess, upper) for guess, _, upper in relaxation.probes)
    return min(ends, default=math.inf)


def best_known(instance: Instance, solver: str | Solver, deadline: Deadline) -> Result:
    """Solves exactly where a model exists, and otherwise encloses the optimum."""
    try:
        resolve_method("exact")[0].check(instance, "exact")
    except InputError:
        if instance.mode != "preemptive":
            return solve(instance, solver=solver, time_limit=deadline.remaining)

        half = deadline.within(deadline.remaining / 2)
        split = best_known(instance.replace(mode="split"), solver, half)
        whole = best_known(instance.replace(mode="nonpreemptive"), solver, deadline)
        schedule = replace(whole.schedule, instance=instance)
        return Result(schedule, split.lower_bound, method=whole.method)
    return solve(instance, "exact", solver=solver, time_limit=deadline.remaining)
