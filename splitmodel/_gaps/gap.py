"""A relaxation against the optimum."""

import math
from dataclasses import dataclass, field, replace

from splitmodel._engine.relaxation import Relaxation
from splitmodel._language import (
    FormulationLike,
    Parameter,
    fits,
    is_built_in,
    resolve_formulation,
)
from splitmodel._methods.bound import name_for, relaxed
from splitmodel._methods.resolve import resolve_method
from splitmodel._methods.solve import solve
from splitmodel._problem import Instance, Result, check_bound, check_instance
from splitmodel._solvers import Context, Deadline, Solver


@dataclass(frozen=True, eq=False)
class Gap:
    """A relaxation against the optimum, as ``gap`` measures it.

    Attributes
    ----------
    relaxation, result
        The solved relaxation, and the best schedule found for the same instance.
    """

    relaxation: Relaxation = field(repr=False)
    result: Result = field(repr=False)

    @property
    def lower_bound(self) -> float:
        """The relaxation's value, or a valid lower bound if it did not converge."""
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
        """Whether the relaxation's value and the optimum are both settled."""
        return self.relaxation.converged and self.result.status == "optimal"

    @property
    def interval(self) -> tuple[float, float]:
        """The least and the most that the true gap can be. They agree if ``proven``."""
        if self.proven:
            return self.gap, self.gap
        (weakest, value), least = self.relaxation._value_range, self.result.lower_bound
        low = 1.0 if least <= value or value <= 0 else least / value
        high = self.gap if weakest >= self.lower_bound else math.inf
        return min(low, self.gap), high

    @property
    def notes(self) -> list[str]:
        """What was assumed or failed, for the relaxation and for the optimum."""
        return self.relaxation.notes + self.result.notes

    def __repr__(self) -> str:
        low, high = self.interval
        gap = f"gap={high:.7g}" if self.proven else f"interval=({low:.7g}, {high:.7g})"
        return (
            f"Gap(lower_bound={self.lower_bound:.7g}, optimum={self.optimum:.7g}, "
            f"{gap}, proven={self.proven})"
        )


def gap(
    instance: Instance,
    formulation: FormulationLike,
    *,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    **parameters: Parameter,
) -> Gap:
    """Measures a formulation's gap against the optimum of the instance's mode.

    Parameters
    ----------
    instance, formulation, solver, **parameters
        As for ``bound``.
    time_limit
        In seconds. The relaxation gets at most half, and the optimum the rest.

    Returns
    -------
    Gap
        Both values and their ratio, or an interval where they are not settled.

    Raises
    ------
    InputError
        If the formulation does not fit the instance.
    VerificationError
        If its bound exceeds the value of a schedule.

    Examples
    --------
    >>> round(sm.gap(sm.Instance([2], setup=2, machines=2), "lst").gap, 6)
    1.5
    """
    check_instance(instance)
    context = Context.start(solver, time_limit)
    resolved = resolve_formulation(formulation, parameters)
    half = context.within(context.deadline.remaining / 2)
    relaxation = relaxed(instance, resolved, half, name_for(formulation, resolved))
    result = best_known(instance, solver, context.deadline)
    check_bound(formulation, relaxation.lower_bound, result.schedule)
    if is_built_in(resolved):  # A user's own bound must not prove the optimum.
        least = min(max(result.lower_bound, relaxation.lower_bound), result.value)
        result = replace(result, lower_bound=least)
    return Gap(relaxation, result)


def value_at_most(relaxation: Relaxation) -> float:
    """Returns the relaxation's value if it converged, or else a bound from above."""
    return relaxation._value_range[1]


def best_known(instance: Instance, solver: str | Solver, deadline: Deadline) -> Result:
    """Solves exactly where a model exists, and otherwise encloses the optimum."""
    if fits(resolve_method("exact")[0], instance):
        return solve(instance, "exact", solver=solver, time_limit=deadline.remaining)
    if instance.mode != "preemptive":
        return solve(instance, solver=solver, time_limit=deadline.remaining)

    half = deadline.within(deadline.remaining / 2)
    split = best_known(instance.replace(mode="split"), solver, half)
    whole = best_known(instance.replace(mode="nonpreemptive"), solver, deadline)
    schedule = replace(whole.schedule, instance=instance)
    return Result(schedule, split.lower_bound, method=whole.method)
