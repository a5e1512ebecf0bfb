"""The approximation factor of a chain, from what its steps declare."""

from collections.abc import Sequence
from typing import Any

from splitmodel._modelling.claims import Claims
from splitmodel._problem.errors import VerificationError
from splitmodel._problem.fractional import Assignment
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._problem.schedule import Schedule


def guarantee_of(steps: Sequence[Any], instance: Instance) -> float | None:
    """Returns the factor on an instance, or ``None`` if no theorem covers the run."""
    if instance.has_releases or instance.objective != "makespan":
        return None
    factor = factor_of(steps, instance.mode)
    return None if factor is None else float(factor)


def factor_of(steps: Sequence[Any], mode: str) -> Any:
    """Passes the formulation's claims through the operators."""
    if not all(r.covers(getattr(step, r.name)) for step in steps for r in step.ranges):
        return None

    formulation, *operators = steps
    claims, holds = formulation.claims(mode), formulation.gives
    for operator in operators:
        if claims is None:
            return None
        if holds is Assignment and operator.takes is Schedule:
            claims = Claims(factor=claims.load)
        claims, holds = operator.prove(claims), operator.gives

    if claims is None:
        return None
    return claims.load if holds is Assignment else claims.factor


def check_guarantee(result: Result) -> None:
    """Refuses a result that breaks the factor that its steps claim."""
    if result.guarantee is not None and result.ratio > result.guarantee * (1 + 1e-4):
        raise VerificationError(
            f"{result.method} claims the factor {result.guarantee:.7g}, but its value "
            f"{result.value:.7g} is {result.ratio:.7g} times its bound. One of its "
            "steps claims more than it keeps."
        )
