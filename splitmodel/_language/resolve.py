"""Steps from whatever names them: an object, a class, a function or a name."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from splitmodel._language.decorators import as_formulation, as_operator
from splitmodel._language.formulation import Formulation
from splitmodel._language.operator import Operator
from splitmodel._language.registry import FORMULATIONS, OPERATORS
from splitmodel._language.step import Step, parameters_of
from splitmodel._support import InputError, check_known

S = TypeVar("S", bound=Step)


def resolve_formulation(given: Any, parameters: Mapping[str, Any] = {}) -> Formulation:
    found = _instance_of(FORMULATIONS.get(given) if isinstance(given, str) else given)
    if callable(found) and not isinstance(found, Step):
        found = as_formulation(found, _name(given))
    if not isinstance(found, Formulation):
        raise InputError(
            f"{given!r:.60} is no formulation. Give a name from 'splitmodel list', a "
            "Formulation, or a function that returns a Pyomo model."
        )
    check_known(repr(found), parameters, parameters_of(found))
    return with_parameters(found, parameters)


def resolve_operator(given: Any) -> Operator:
    found = _instance_of(OPERATORS.get(given) if isinstance(given, str) else given)
    if callable(found) and not isinstance(found, Step):
        found = as_operator(found, _name(given))
    if not isinstance(found, Operator):
        raise InputError(
            f"{given!r:.60} is no operator. Only the first step of a chain can be a "
            "formulation; 'splitmodel list' shows the operators."
        )
    return found


def with_parameters(step: S, parameters: Mapping[str, Any]) -> S:
    """Returns the step with those of the parameters that it has."""
    own = {name: parameters[name] for name in parameters_of(step) if name in parameters}
    return replace(step, **own) if own else step  # type: ignore[type-var]


def _instance_of(found: Any) -> Any:
    return found() if isinstance(found, type) and issubclass(found, Step) else found


def _name(given: Any) -> str:
    return given if isinstance(given, str) else getattr(given, "__name__", repr(given))
