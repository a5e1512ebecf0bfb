"""What the public functions accept in place of a step or a method."""

from collections.abc import Callable
from typing import TYPE_CHECKING, SupportsFloat, TypeAlias

if TYPE_CHECKING:
    from splitmodel._language.formulation import Formulation
    from splitmodel._language.method import Method
    from splitmodel._language.operator import Operator
    from splitmodel._language.step import Step

# A name, an object, its class, or a plain function.
FormulationLike: TypeAlias = "str | Formulation | Callable[..., object]"
OperatorLike: TypeAlias = "str | Operator | Callable[..., object]"
MethodLike: TypeAlias = "str | Method | Step | Callable[..., object]"

# The value of a parameter. A SymPy expression counts as a number.
Parameter: TypeAlias = SupportsFloat | str | None
