"""What formulations and operators have in common."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from splitmodel._language.scope import Scope
from splitmodel._problem import Instance
from splitmodel._support import Range

if TYPE_CHECKING:
    from splitmodel._language.chain import Chain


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
    _join: "ClassVar[type[Chain]]"  # A chain is itself a step, so its file sets this.

    def __post_init__(self) -> None:
        for allowed in self.ranges:
            allowed.check(getattr(self, allowed.name))

    def check(self, instance: Instance, name: str) -> None:
        """Raises an ``InputError`` about ``name`` if the instance does not fit."""
        self.scope.check(instance, name)

    def __rshift__(self, other: "Step | str") -> "Chain":
        return Step._join(self, other)

    def __rrshift__(self, other: str) -> "Chain":
        return Step._join(other, self)

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"


def parameters_of(step: Step) -> dict[str, Any]:
    if not is_dataclass(step):
        return {}
    return {
        field.name: getattr(step, field.name) for field in fields(step) if field.init
    }
