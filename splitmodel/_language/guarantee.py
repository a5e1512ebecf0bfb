"""The approximation factor of a chain, from what its steps declare."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from splitmodel._engine.relaxation import Relaxation
from splitmodel._language.claims import Claims
from splitmodel._problem import (
    Assignment,
    Fractional,
    Instance,
    Objective,
    Result,
    Schedule,
)
from splitmodel._support import VerificationError

TOLERANCE = 1e-4  # The precision of a bound that has converged, with room to spare.


def guarantee_of(steps: Sequence[Any], instance: Instance) -> float | None:
    """Returns the factor on an instance, or ``None`` if no theorem covers the run."""
    claims = prove(steps, instance.mode, instance.objective, instance.has_releases)
    if claims is None or claims.factor is None or not all(claims.provided):
        return None
    return float(claims.factor)


def earned(factor: float | None, relaxation: Relaxation) -> float | None:
    """Returns what is left of a factor where the relaxation has not converged.

    Rounding loses its factor against the makespan that the fractional solution needs,
    so the gap from there to the proven bound multiplies it.
    """
    solution, bound = relaxation.solution, relaxation.lower_bound
    if factor is None or relaxation.converged:
        return factor
    if solution is None or solution.grid is not None or bound == 0:
        return None
    return factor * max(1, solution.horizon / bound)


def prove(
    steps: Sequence[Any], mode: str, objective: Objective, releases: bool
) -> Claims | None:
    """Passes the formulation's claims through the operators, down to a factor."""
    formulation, *operators = steps
    claims, holds = formulation.claims(mode), formulation.gives
    if claims is None or (claims.growth is None and objective.weighted):
        return None  # Without a grid, claims are about the makespan.
    if not releases:
        claims = replace(claims, release=0)
    elif claims.release is None:
        return None

    provided = [*claims.provided]
    for step in steps:
        for allowed in step.ranges:
            provided += allowed.conditions(getattr(step, allowed.name))

    for operator in operators:
        if holds is Assignment and operator.takes is Schedule:
            claims = claims.scheduled(claims.load)
        if (claims := claims and operator.prove(claims)) is None:
            return None
        holds = operator.gives
        provided += claims.provided

    if holds is Assignment:
        claims = claims.scheduled(claims.load)
    if claims is None or claims.factor is None or holds is Fractional:
        return None
    return Claims(factor=claims.factor, provided=tuple(provided))


def check_guarantee(result: Result) -> None:
    """Refuses a result that breaks the factor that its steps claim."""
    if result.guarantee is not None and result.ratio > result.guarantee * (
        1 + TOLERANCE
    ):
        raise VerificationError(
            f"{result.method} claims the factor {result.guarantee:.7g}, but its value "
            f"{result.value:.7g} is {result.ratio:.7g} times its bound. One of its "
            "steps claims more than it keeps."
        )
