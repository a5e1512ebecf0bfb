"""Methods from whatever names them."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from splitmodel._language import FORMULATIONS, OPERATORS, Chain, Method, Step
from splitmodel._methods.catalogue import METHODS
from splitmodel._support import InputError, call_with, check_known


def resolve_method(
    given: Any, parameters: Mapping[str, Any] = {}
) -> tuple[Method, str]:
    """Returns the method and its name, for a name, ``"a >> b"`` or an object."""
    found = _look_up(given) if isinstance(given, str) else given
    if isinstance(found, type) and issubclass(found, Step):
        found = found()

    if isinstance(found, Step):
        found = Chain(found).replace(**parameters)
    elif callable(found):
        _check_no_data(found, parameters)
        found = call_with(found, str(given), parameters)
    else:
        check_known(repr(given), parameters, ())

    if not isinstance(found, Method):
        raise InputError(
            f"{given!r:.60} is no method. Give a chain, or see 'splitmodel list'."
        )
    return found, given if isinstance(given, str) else repr(found)


def _look_up(name: str) -> Any:
    if ">>" in name:
        return Chain(*(part.strip() for part in name.split(">>")))
    if name not in METHODS.names() and name in FORMULATIONS.names():
        return FORMULATIONS.get(name)
    if name not in METHODS.names() and name in OPERATORS.names():
        return OPERATORS.get(name)
    return METHODS.get(name)


def _check_no_data(function: Callable[..., object], given: Mapping[str, Any]) -> None:
    """As a method, a function takes only parameters, and returns a chain."""
    for argument in inspect.signature(function).parameters.values():
        variadic = argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD)
        if (
            argument.default is argument.empty
            and not variadic
            and argument.name not in given
        ):
            name = getattr(function, "__name__", repr(function))
            raise InputError(
                f"{name} is a plain function of {argument.name!r}, and no method. If "
                "it turns an instance into a schedule, decorate it with "
                "@sm.operator(NAME, takes=sm.Instance, gives=sm.Schedule). If it "
                f"returns a model, use sm.Chain({name}, OPERATOR)."
            )
