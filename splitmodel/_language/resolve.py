"""Steps from whatever names them: an object, a class, a function or a name."""

from collections.abc import Mapping
from typing import Any

from splitmodel._language.decorators import as_formulation, as_operator
from splitmodel._language.formulation import Formulation
from splitmodel._language.operator import Operator
from splitmodel._language.registry import FORMULATIONS, OPERATORS
from splitmodel._language.step import Step
from splitmodel._support import InputError, check_known


def resolve_formulation(given: Any, parameters: Mapping[str, Any] = {}) -> Formulation:
    found = given
    if isinstance(given, str) and ">>" in given:
        first, _, last = given.rpartition(">>")
        found = transformed(first.strip(), resolve_operator(last.strip()))
    elif isinstance(given, str):
        found = FORMULATIONS.get(given)

    found = _instance_of(found)
    if callable(found) and not isinstance(found, Step):
        found = as_formulation(found, _name(given))
    if not isinstance(found, Formulation):
        raise InputError(
            f"{given!r:.60} is no formulation. Give a name from 'splitmodel list', a "
            "Formulation, or a function that returns a Pyomo model."
        )
    check_known(repr(found), parameters, found._parameters())
    return found._with(parameters)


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


def resolve_first(given: Any) -> Formulation | Operator:
    """Resolves the first step of a chain, which is a formulation if it can be."""
    found = _instance_of(given)
    if isinstance(given, str) and ":" in given:
        found = _instance_of(FORMULATIONS.get(given))
    elif given in OPERATORS.names() and given not in FORMULATIONS.names():
        return resolve_operator(given)
    return found if isinstance(found, Operator) else resolve_formulation(given)


def transformed(given: Any, operator: Operator) -> Formulation | None:
    """Applies an operator on formulations. For any other, it returns ``None``."""
    if operator.takes is not Formulation:
        return None
    return operator.apply(resolve_formulation(given))


def _instance_of(found: Any) -> Any:
    return found() if isinstance(found, type) and issubclass(found, Step) else found


def _name(given: Any) -> str:
    return given if isinstance(given, str) else getattr(given, "__name__", repr(given))
