"""Chains: a formulation and the operators that round its solution."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import is_dataclass, replace
from itertools import pairwise
from typing import Any

from splitmodel._engine.relaxation import Relaxation
from splitmodel._language.claims import Claims
from splitmodel._language.formulation import Formulation, is_built_in, rests_on
from splitmodel._language.guarantee import (
    Setting,
    check_guarantee,
    earned,
    prove,
    why_no_guarantee,
    why_not_earned,
)
from splitmodel._language.operator import Operator
from splitmodel._language.resolve import resolve_first, resolve_operator, transformed
from splitmodel._language.step import Step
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

    A chain that starts with a formulation, or with an operator that takes the
    ``Instance``, is a method for ``solve``. Any other is a part for longer chains.
    Where an ``Assignment`` is the last output, or meets an operator on schedules, each
    machine runs its pieces back to back.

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
        steps = (
            list(first.steps) if isinstance(first, Chain) else [resolve_first(first)]
        )
        for step in (resolve_operator(s) for other in others for s in _flatten(other)):
            if len(steps) == 1 and (lifted := transformed(steps[0], step)):
                steps = [lifted]
            else:
                steps.append(step)
        self.steps: tuple[Any, ...] = tuple(steps)
        self.takes, self.gives = steps[0].takes, steps[-1].gives

        for before, after in pairwise(steps):
            sequenced = before.gives is Assignment and after.takes is Schedule
            solved = isinstance(before, Formulation) and after.takes is Relaxation
            if before.gives is not after.takes and not (sequenced or solved):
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
        if self.takes is not Instance:
            raise InputError(
                f"{name} has no formulation. Start the chain with one, or with an "
                "operator that takes the Instance."
            )
        if self.gives is Fractional:
            raise InputError(
                f"{name} ends in a fractional solution. Add a rounding operator, such "
                "as '>> pseudotree', or ask only for the bound."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        return next(self.draws(instance, context))

    def draws(self, instance: Instance, context: Context) -> Iterator[Result]:
        """Solves the relaxation once, and yields the results of ever new roundings."""
        first, operators, solved = self.steps[0], self.steps, []
        relaxation, bound, notes = None, 0.0, []
        if isinstance(first, Formulation):
            phase = _timed(first, first.relax, instance, context)
            relaxation = replace(phase.output, instance=instance)
            operators, solved = self.steps[1:], [phase._replace(output=relaxation)]
            bound, notes = relaxation.lower_bound, relaxation.notes
            notes = notes if is_built_in(first) else [rests_on(first), *notes]

        steps, setting = self._for_proof(), Setting.of(instance)
        claims = prove(steps, setting)
        if claims is None or not all(claims.provided):
            claims = Claims()
            notes = [*notes, why_no_guarantee(steps, setting)]
        expected = earned(claims.expected, relaxation)

        context = replace(context, relaxation=relaxation)
        start = instance if relaxation is None else self._input(relaxation)
        while True:
            phases = applied(operators, start, context)
            schedule, phases = as_schedule(phases[-1].output), solved + phases
            factor = earned(claims.factor, relaxation, schedule)
            said = notes
            if (claims.factor or claims.expected) and not (factor or expected):
                said = [*notes, why_not_earned(relaxation)]
            result = Result(
                schedule, bound, factor, repr(self), tuple(phases), said, expected
            )
            if relaxation is not None:
                check_guarantee(result)
            yield result

    def _input(self, relaxation: Relaxation) -> Relaxation | Fractional:
        """Returns what the first operator takes of a solved relaxation."""
        formulation, operator = self.steps[:2]
        if operator.takes is Relaxation and relaxation._has_point:
            return relaxation
        if relaxation.solution is not None:
            return relaxation.solution
        if not relaxation._has_point and not relaxation.converged:
            raise SolverError(
                f"{formulation!r} found no solution in time. Allow more time."
            )
        raise InputError(
            f"{formulation!r} has no variable x[machine, job] to round. For other "
            "variables, use an operator that takes the Relaxation."
        )

    def replace(self, **parameters: Parameter) -> "Chain":
        """Returns the chain with each parameter set in every step that has it.

        A plain function's default stays, if a class in the chain has that parameter.
        """
        parameters = self.without_aliases(parameters)
        classes: list[Any] = [step for step in self.steps if is_dataclass(step)]
        taken = {name for step in classes for name in step._parameters()}
        others = {k: value for k, value in parameters.items() if k not in taken}
        return Chain(
            *(s._with(parameters if is_dataclass(s) else others) for s in self.steps)
        )

    def without_aliases(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Renames each alias, unless a parameter of that name admits its value."""
        known = {name: None for step in self.steps for name in step._parameters()}
        aliases = {a: name for step in self.steps for a, name in step.aliases.items()}
        check_known(repr(self), parameters, known | aliases)

        ranges = [allowed for step in self.steps for allowed in step.ranges]
        for alias in aliases.keys() & parameters.keys():
            value = parameters[alias]
            if not any(r.name == alias and r.admits(value) for r in ranges):
                parameters = _renamed(parameters, alias, aliases[alias], ranges)
        return parameters

    def _for_proof(self) -> list[Step]:
        return [part for step in self.steps for part in step._for_proof()]

    def __repr__(self) -> str:
        return " >> ".join(map(repr, self.steps))


def _joined(first: Any, other: Any) -> Chain | Formulation:
    """Returns ``first >> other``, which after a lift is still a formulation."""
    chain = Chain(first, other)
    return chain.steps[0] if len(chain.steps) == 1 else chain


Step._join = _joined


def applied(
    operators: Sequence[Operator], solution: Any, context: Context
) -> list[Phase]:
    phases = []
    for operator in operators:
        if operator.takes is Schedule:
            solution = as_schedule(solution)
        phases.append(_timed(operator, operator.apply, solution, context))
        if not isinstance(solution := phases[-1].output, operator.gives):
            raise InputError(
                f"{operator!r} returned {_a(type(solution))}, but must give "
                f"{_a(operator.gives)}. solution.rounded(x) makes an Assignment."
            )
    return phases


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


def as_schedule(solution: Assignment | Schedule) -> Schedule:
    return solution if isinstance(solution, Schedule) else solution.schedule()


def _a(kind: type) -> str:
    return f"{'an' if kind.__name__[0] in 'AEIOUaeiou' else 'a'} {kind.__name__}"
