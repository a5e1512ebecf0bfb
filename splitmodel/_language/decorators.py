"""Formulations and operators from plain functions."""

import inspect
from collections.abc import Callable
from functools import update_wrapper
from typing import Any

from splitmodel._language.claims import Claims
from splitmodel._language.formulation import (
    DirectFormulation,
    Formulation,
    GuessFormulation,
)
from splitmodel._language.operator import Operator
from splitmodel._language.registry import FORMULATIONS, OPERATORS
from splitmodel._language.scope import Scope
from splitmodel._problem import Assignment, Fractional, Instance
from splitmodel._solvers import Context
from splitmodel._support import InputError

Function = Callable[..., Any]


def formulation(
    name: str, *, scope: Scope | None = None, claims: Claims | None = None
) -> Callable[[Function], Any]:
    """Registers a function that returns a Pyomo model, or a ``Formulation`` class.

    With a function of ``(instance, guess)`` the library searches the least feasible
    guess. A function of ``(instance)`` is solved once.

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
) -> Callable[[Function], Any]:
    """Registers a function from one solution to the next, or an ``Operator`` class.

    Parameters
    ----------
    name, scope
        Its name, and the instances that it supports.
    takes, gives
        ``Fractional``, ``Assignment`` or ``Schedule``.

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


class _Function:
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

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self._function(*arguments, **keywords)

    def __repr__(self) -> str:
        return self._name


class _FunctionFormulation(_Function):
    def claims(self, mode: str) -> Claims | None:
        return self._claims


class _FunctionWithGuess(_FunctionFormulation, GuessFormulation):
    def model(self, instance: Instance, guess: float) -> Any:
        return self(instance, guess)


class _DirectFunction(_FunctionFormulation, DirectFormulation):
    def model(self, instance: Instance) -> Any:
        return self(instance)


class _FunctionOperator(_Function, Operator):
    def apply(self, solution: Any, context: Context | None = None) -> Any:
        return self(solution)


def _check_name(kind: str, name: object) -> None:
    if callable(name):
        raise InputError(f'Give the {kind} a name, as in @sm.{kind}("my-{kind}").')


def _origin(function: Function) -> str:
    return f"{function.__module__}.{function.__qualname__}"
