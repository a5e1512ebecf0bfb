"""Chains: a formulation and the operators that round its solution."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import Any

from splitmodel._language.formulation import Formulation, is_built_in, rests_on
from splitmodel._language.guarantee import check_guarantee, earned, guarantee_of
from splitmodel._language.operator import Operator
from splitmodel._language.resolve import (
    resolve_formulation,
    resolve_operator,
    with_parameters,
)
from splitmodel._language.step import Step, parameters_of
from splitmodel._language.types import FormulationLike, OperatorLike, Parameter
from splitmodel._problem import (
    Assignment,
    Fractional,
    Instance,
    Phase,
    Result,
    Schedule,
)
from splitmodel._solvers import Context
from splitmodel._support import InputError, Range, SolverError, check_known


class Chain(Step):
    """Steps joined by ``>>``. A chain that does not fit together fails when built.

    A chain that starts with a formulation is a method for ``solve``. One of operators
    alone is a part for longer chains. Where an ``Assignment`` is the last output, or
    meets an operator on schedules, each machine runs its pieces back to back.

    Parameters
    ----------
    first, others
        Steps, names or functions. Only the first can be a formulation.

    Raises
    ------
    InputError
        If a step does not take what the one before it gives.

    Examples
    --------
    >>> sm.formulations.LST() >> "pseudoforest"
    LST() >> Pseudoforest()
    """

    def __init__(
        self, first: "Step | FormulationLike", *others: "Step | OperatorLike"
    ) -> None:
        is_operator = isinstance(first, Operator | Chain)
        steps = _flatten(first) if is_operator else [resolve_formulation(first)]
        steps += [
            resolve_operator(step) for other in others for step in _flatten(other)
        ]
        self.steps: tuple[Any, ...] = tuple(steps)
        self.takes, self.gives = steps[0].takes, steps[-1].gives

        for before, after in pairwise(steps):
            sequenced = before.gives is Assignment and after.takes is Schedule
            if before.gives is not after.takes and not sequenced:
                raise InputError(
                    f"{before!r} gives {_a(before.gives)}, but {after!r} takes "
                    f"{_a(after.takes)}. Reorder the chain, or add a step between them."
                )

    def check(self, instance: Instance, name: str) -> None:
        self.check_ends(name)
        for step in self.steps:
            step.check(instance, repr(step) if name == repr(self) else name)

    def check_ends(self, name: str) -> None:
        """Refuses a chain that does not lead from an instance to a schedule."""
        if not isinstance(self.steps[0], Formulation):
            raise InputError(f"{name} has no formulation. Start the chain with one.")
        if self.gives is Fractional:
            raise InputError(
                f"{name} ends in a fractional solution. Add a rounding operator, such "
                "as '>> pseudotree', or ask only for the bound."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        formulation, *operators = self.steps
        phases = [_timed(formulation, formulation.relax, instance, context)]
        relaxation = phases[0].output
        if (solution := relaxation.solution) is None:
            raise _no_solution(formulation, relaxation.converged)

        for operator in operators:
            if operator.takes is Schedule:
                solution = _as_schedule(solution)
            phases.append(_timed(operator, operator.apply, solution, context))
            if not isinstance(solution := phases[-1].output, operator.gives):
                raise InputError(
                    f"{operator!r} returned {_a(type(solution))}, but must give "
                    f"{_a(operator.gives)}. solution.rounded(x) makes an Assignment."
                )

        guarantee = earned(guarantee_of(self.steps, instance), relaxation)
        schedule, bound = _as_schedule(solution), relaxation.lower_bound
        notes = [] if is_built_in(formulation) else [rests_on(formulation)]
        notes += relaxation.notes
        result = Result(schedule, bound, guarantee, repr(self), tuple(phases), notes)
        check_guarantee(result)
        return result

    def replace(self, **parameters: Parameter) -> "Chain":
        """Returns the chain with each parameter set in every step that has it."""
        parameters = self.without_aliases(parameters)
        return Chain(*(with_parameters(step, parameters) for step in self.steps))

    def without_aliases(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Renames each alias, unless a parameter of that name admits its value."""
        known = {name: None for step in self.steps for name in parameters_of(step)}
        aliases = {a: name for step in self.steps for a, name in step.aliases.items()}
        check_known(repr(self), parameters, known | aliases)

        ranges = [allowed for step in self.steps for allowed in step.ranges]
        for alias in aliases.keys() & parameters.keys():
            value = parameters[alias]
            if not any(r.name == alias and r.admits(value) for r in ranges):
                parameters = _renamed(parameters, alias, aliases[alias], ranges)
        return parameters

    def __repr__(self) -> str:
        return " >> ".join(map(repr, self.steps))


Step._join = Chain


def _flatten(step: Any) -> list[Any]:
    return list(step.steps) if isinstance(step, Chain) else [step]


def _renamed(
    parameters: dict[str, Any], alias: str, name: str, ranges: list[Range]
) -> dict[str, Any]:
    value = parameters[alias]
    for allowed in (allowed for allowed in ranges if allowed.name == name):
        replace(allowed, name=alias).check(value)
    if parameters.get(name, value) != value:
        raise InputError(
            f"{alias} and {name} are one parameter. Give only one of them."
        )
    return {name if key == alias else key: given for key, given in parameters.items()}


def _timed(step: Step, work: Callable[..., Any], given: Any, context: Context) -> Phase:
    began = time.perf_counter()
    output = work(given, context)
    return Phase(repr(step), output, time.perf_counter() - began)


def _as_schedule(solution: Assignment | Schedule) -> Schedule:
    return solution if isinstance(solution, Schedule) else solution.schedule()


def _no_solution(formulation: Formulation, converged: bool) -> Exception:
    if converged:
        return InputError(f"{formulation!r} has no variable x[machine, job] to round.")
    return SolverError(f"{formulation!r} found no solution in time. Allow more time.")


def _a(kind: type) -> str:
    return f"{'an' if kind.__name__[0] in 'AEIOUaeiou' else 'a'} {kind.__name__}"
