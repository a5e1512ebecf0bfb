"""Formulations and operators from plain functions."""

import inspect
import sys
from collections.abc import Callable, Mapping
from copy import copy
from functools import update_wrapper
from typing import Any, Self

from splitmodel._language.claims import Claims
from splitmodel._language.formulation import (
    DirectFormulation,
    Formulation,
    GuessFormulation,
)
from splitmodel._language.operator import Operator
from splitmodel._language.registry import FORMULATIONS, OPERATORS
from splitmodel._language.scope import Scope
from splitmodel._language.step import Step
from splitmodel._problem import Assignment, Fractional, Instance
from splitmodel._solvers import Context
from splitmodel._support import InputError

Function = Callable[..., Any]


def formulation(
    name: str, *, scope: Scope | None = None, claims: Claims | None = None
) -> Callable[[Function], Any]:
    """Registers a function that returns a Pyomo model, or a ``Formulation`` class.

    With a function of ``(instance, guess)`` the library searches the least feasible
    guess. A function of ``(instance)`` is solved once. Arguments with defaults are its
    parameters.

    Parameters
    ----------
    name, scope, claims
        Its name; for which instances it is a relaxation, by default makespan without
        families; and what a chain may derive its guarantee from.

    Returns
    -------
    decorator
        It raises an ``InputError`` if the name is taken.

    Examples
    --------
    >>> @sm.formulation("no-loads")
    ... def no_loads(instance, guess):
    ...     return sm.assignment_model(instance, allowed=instance.setup <= guess)
    """
    _check_name("formulation", name)

    def register(function: Function) -> Any:
        is_class = isinstance(function, type)
        step = function if is_class else as_formulation(function, name, scope, claims)
        FORMULATIONS.add(name, step, _origin(function))
        return step

    return register


def operator(
    name: str,
    *,
    takes: type = Fractional,
    gives: type = Assignment,
    scope: Scope | None = None,
    prove: Callable[[Claims], Claims | None] | None = None,
) -> Callable[[Function], Any]:
    """Registers a function from one solution to the next, or an ``Operator`` class.

    A function that has an argument ``context`` gets the run's. Its other arguments with
    defaults are its parameters.

    Parameters
    ----------
    name, scope
        Its name, and the instances that it supports.
    takes, gives
        ``Fractional``, ``Assignment`` or ``Schedule``. An operator may also take the
        ``Instance`` or the solved ``Relaxation``.
    prove
        From the claims about its input to those about its output.

    Returns
    -------
    decorator
        It raises an ``InputError`` if the name is taken.

    Examples
    --------
    >>> @sm.operator("as-it-is")
    ... def as_it_is(solution):
    ...     return solution.rounded(solution.x)
    """
    _check_name("operator", name)

    def register(function: Function) -> Any:
        step: Any = function
        if not isinstance(function, type):
            step = _FunctionOperator(function, name, scope)
            step.takes, step.gives = takes, gives
            if prove is not None:
                step._prove = prove
        OPERATORS.add(name, step, _origin(function))
        return step

    return register


def as_formulation(
    function: Function,
    name: str,
    scope: Scope | None = None,
    claims: Claims | None = None,
) -> Formulation:
    arguments = inspect.signature(function).parameters.values()
    required = sum(argument.default is argument.empty for argument in arguments)
    if required not in (1, 2):
        raise InputError(
            f"The formulation {name} must take (instance, guess), or (instance) alone."
        )
    kind = _FunctionWithGuess if required == 2 else _DirectFunction
    return kind(function, name, scope, claims)


def as_operator(function: Function, name: str) -> Operator:
    return _FunctionOperator(function, name, None)


class _Function(Step):
    """A step whose parameters are its function's arguments with defaults."""

    _given: Mapping[str, Any] = {}

    def __init__(
        self,
        function: Function,
        name: str,
        scope: Scope | None,
        claims: Claims | None = None,
    ) -> None:
        update_wrapper(self, function)
        self._function, self._name, self._claims = function, name, claims
        if scope is not None:
            self.scope = scope

    def _parameters(self) -> dict[str, Any]:
        arguments = inspect.signature(self._function).parameters.values()
        defaults = {a.name: a.default for a in arguments if a.default is not a.empty}
        defaults.pop("context", None)
        return defaults | dict(self._given)

    def _with(self, parameters: Mapping[str, Any]) -> Self:
        own = {k: parameters[k] for k in self._parameters() if k in parameters}
        if not own:
            return self
        changed = copy(self)
        changed._given = {**self._given, **own}
        return changed

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._function(*arguments, **keywords)

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={value!r}" for name, value in self._given.items())
        return f"{self._name}({given})" if given else self._name


class _FunctionFormulation(_Function):
    def claims(self, mode: str) -> Claims | None:
        return self._claims


class _FunctionWithGuess(_FunctionFormulation, GuessFormulation):
    def model(self, instance: Instance, guess: float) -> Any:
        return self(instance, guess, **self._given)


class _DirectFunction(_FunctionFormulation, DirectFormulation):
    def model(self, instance: Instance) -> Any:
        return self(instance, **self._given)


class _FunctionOperator(_Function, Operator):
    _prove: Callable[[Claims], Claims | None] | None = None

    def apply(self, solution: Any, context: Context | None = None) -> Any:
        keywords = dict(self._given)
        if "context" in inspect.signature(self._function).parameters:
            keywords["context"] = context or Context()
        return self(solution, **keywords)

    @property
    def _proves(self) -> bool:
        return self._prove is not None

    def prove(self, claims: Claims) -> Claims | None:
        return None if self._prove is None else self._prove(claims)


def _check_name(kind: str, name: object) -> None:
    if callable(name):
        raise InputError(f'Give the {kind} a name, as in @sm.{kind}("my-{kind}").')


def _origin(function: Function) -> str:
    """Names who may redefine a step: its function, or any cell of its notebook."""
    module = function.__module__
    file = getattr(sys.modules.get(module), "__file__", None)
    code = getattr(function, "__code__", None)
    if module == "__main__" or (code is not None and code.co_filename != file):
        return str(module)
    return f"{module}.{function.__qualname__}"
