"""What formulations and operators have in common."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from splitmodel._language.scope import Scope
from splitmodel._problem import Instance
from splitmodel._support import Range

if TYPE_CHECKING:
    from splitmodel._language.chain import Chain
    from splitmodel._language.types import FormulationLike, OperatorLike


class Step:
    """A link of a chain. It says what it takes and gives, and which data it supports.

    The fields of a step that is a dataclass are its parameters, and ``ranges`` says
    which values they may take. ``aliases`` maps a parameter's name in another paper to
    its name here.
    """

    takes: type
    gives: type
    scope = Scope()
    ranges: ClassVar[tuple[Range, ...]] = ()
    aliases: ClassVar[Mapping[str, str]] = {}
    _join: ClassVar[Callable[..., Any]]  # A chain is a step, so its file sets this.

    def __post_init__(self) -> None:
        for allowed in self.ranges:
            allowed.check(getattr(self, allowed.name))

    def check(self, instance: Instance, name: str) -> None:
        """Raises an ``InputError`` about ``name`` if the instance does not fit."""
        self.scope.check(instance, name)

    def _parameters(self) -> dict[str, Any]:
        if not is_dataclass(self):
            return {}
        return {f.name: getattr(self, f.name) for f in fields(self) if f.init}

    def _with(self, parameters: Mapping[str, Any]) -> Self:
        """Returns the step with those of the parameters that it has."""
        own = {k: parameters[k] for k in self._parameters() if k in parameters}
        return replace(self, **own) if own else self  # type: ignore[type-var]

    def _for_proof(self) -> list["Step"]:
        """Returns the steps whose claims and scopes hold for this one."""
        return [self]

    def __rshift__(self, other: "Step | OperatorLike") -> "Chain":
        return Step._join(self, other)

    def __rrshift__(self, other: "FormulationLike") -> "Chain":
        return Step._join(other, self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"
