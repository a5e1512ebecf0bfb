"""What ``solve`` can run."""

from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from splitmodel._language.chain import Chain
from splitmodel._language.scope import Scope
from splitmodel._problem import Instance, Result
from splitmodel._solvers import Context
from splitmodel._support import InputError


@runtime_checkable
class Method(Protocol):
    """A way from an instance to a schedule with a lower bound."""

    def check(self, instance: Instance, name: str) -> None:
        """Raises an ``InputError`` about ``name`` if the instance does not fit."""

    def run(self, instance: Instance, context: Context) -> Result:
        """Solves an instance that passed ``check``. The caller verifies the result."""


@dataclass(frozen=True)
class Scoped:
    """A method held to the problem that its theorem is about."""

    method: Method
    scope: Scope

    def check(self, instance: Instance, name: str) -> None:
        self.scope.check(instance, name)
        self.method.check(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return self.method.run(instance, context)


def with_given(chain: Chain, **parameters: Any) -> Chain:
    """Returns the chain with those of the parameters that are not ``None``."""
    return chain.replace(**{k: v for k, v in parameters.items() if v is not None})


def fits(method: Method, instance: Instance) -> bool:
    """Tells whether the method's ``check`` passes."""
    try:
        method.check(instance, "")
    except InputError:
        return False
    return True
