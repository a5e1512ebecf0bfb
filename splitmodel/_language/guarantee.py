"""The approximation factor of a chain, from what its steps declare."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace
from itertools import combinations
from typing import Any, NamedTuple

from splitmodel._engine.relaxation import Relaxation
from splitmodel._language.claims import Claims
from splitmodel._language.formulation import Formulation
from splitmodel._problem import Assignment, Instance, Objective, Result, Schedule
from splitmodel._support import Number, VerificationError

TOLERANCE = 1e-4  # The precision of a bound that has converged, with room to spare.
# What a formulation can claim. The others are about a grid, or about later steps.
OF_A_FORMULATION = [
    field.name
    for field in fields(Claims)
    if field.name
    not in ("growth", "reach", "factor", "expected", "machines", "provided")
]


class Setting(NamedTuple):
    """What a proof needs to know of the instance."""

    mode: str
    objective: Objective
    releases: bool
    machines: Number

    @classmethod
    def of(cls, instance: Instance) -> "Setting":
        mode, objective = instance.mode, instance.objective
        return cls(mode, objective, instance.has_releases, instance.num_machines)


def earned(factor: "Number | None", relaxation: Relaxation | None) -> float | None:
    """Returns what is left of a factor where the relaxation has not converged.

    Rounding loses its factor against the value of the fractional solution, so the gap
    from there to the proven bound multiplies it.
    """
    if factor is None or relaxation is None or relaxation.converged:
        return None if factor is None else float(factor)
    solution, bound = relaxation.solution, relaxation.lower_bound
    if solution is None or solution.grid is not None or bound == 0:
        return None
    return float(factor) * max(1, solution.horizon / bound)


def prove(steps: Sequence[Any], setting: Setting, **assumed: Any) -> Claims | None:
    """Passes the formulation's claims through the operators, down to a factor.

    A chain without a formulation starts from no claim, and its factor is one of the
    optimum. ``assumed`` are claims to add to the formulation's.
    """
    first, *operators = steps
    holds: type
    if isinstance(first, Formulation):
        claims, holds = first.claims(setting.mode), first.gives
        if assumed:
            claims = replace(claims or Claims(), **assumed)
    else:
        claims, holds, operators = Claims(release=1), Instance, list(steps)
    if claims is None or (setting.releases and claims.release is None):
        return None
    if not setting.releases:
        claims = replace(claims, release=0)

    provided = [*claims.provided]
    for step in steps:
        for allowed in step.ranges:
            provided += allowed.conditions(getattr(step, allowed.name))

    for operator in operators:
        claims = _relevant(claims, setting)
        if holds is Assignment and operator.takes is Schedule:
            claims = claims.scheduled(claims.load)
        if (claims := claims and operator.prove(claims)) is None:
            return None
        holds = operator.gives
        provided += claims.provided

    if holds is Assignment:
        claims = claims.scheduled(_relevant(claims, setting).load)
    if claims is None or holds not in (Assignment, Schedule):
        return None
    factor = claims.completion if claims.factor is None else claims.factor
    if factor is None and claims.expected is None:
        return None
    return Claims(factor=factor, expected=claims.expected, provided=tuple(provided))


def _relevant(claims: Claims, setting: Setting) -> Claims:
    """Without a grid, loads say nothing of completion times."""
    claims = replace(claims, machines=setting.machines)
    if claims.growth is None and setting.objective.weighted:
        return replace(claims, load=None, span=None)
    return claims


def why_no_guarantee(steps: Sequence[Any], setting: Setting) -> str:
    """Names the fewest further claims that would give a factor, or the silent step."""
    first = steps[0]
    if prove(steps, setting) is not None:
        return "No guarantee: the parameters are outside the theorem's conditions."

    if isinstance(first, Formulation):
        made = first.claims(setting.mode) or Claims()
        missing = [name for name in OF_A_FORMULATION if not getattr(made, name)]
        for names in (c for k in (1, 2, 3) for c in combinations(missing, k)):
            with suppress(
                TypeError
            ):  # A user's proof may compute with an absent claim.
                if prove(steps, setting, **dict.fromkeys(names, 1)) is not None:
                    listed = " and ".join(map(repr, names))
                    return f"No guarantee: {first!r} does not claim {listed}."

    for step in steps[isinstance(first, Formulation) :]:
        if not step._proves:
            return f"No guarantee: {step!r} claims nothing. Give it a method 'prove'."
    return "No guarantee: no step claims a 'factor' for this objective and mode."


def check_guarantee(result: Result) -> None:
    """Refuses a result that breaks the factor that its steps claim."""
    if result.guarantee and result.ratio > result.guarantee * (1 + TOLERANCE):
        raise VerificationError(
            f"{result.method} claims the factor {result.guarantee:.7g}, but its value "
            f"{result.value:.7g} is {result.ratio:.7g} times its bound. One of its "
            "steps claims more than it keeps."
        )
