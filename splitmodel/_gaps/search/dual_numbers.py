"""Forward differentiation: numbers that carry a gradient through a model."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from splitmodel._gaps.certificates.evaluation import Scalar


def value_of(number: Any) -> float:
    return number.value if type(number) is DualNumber else number


def gradient_of(number: Any) -> Any:
    return number.gradient if type(number) is DualNumber else 0.0


def _arithmetic(rule: Callable[..., tuple[float, Any]]) -> tuple[Any, Any]:
    """Returns an operator and its reflection, from a rule on values and gradients."""

    def apply(a: Any, b: Any) -> Any:
        if not (isinstance(a, _NUMBERS) and isinstance(b, _NUMBERS)):
            return NotImplemented
        value, gradient = rule(value_of(a), gradient_of(a), value_of(b), gradient_of(b))
        return DualNumber(value, gradient) if abs(value) < np.inf else float(value)

    return apply, lambda a, b: apply(b, a)


def _comparison(compare: Callable[[Any, Any], bool]) -> Any:
    def apply(a: "DualNumber", b: Any) -> Any:
        known = isinstance(b, _NUMBERS)
        return compare(a.value, value_of(b)) if known else NotImplemented

    return apply


def _quotient(a: float, da: Any, b: float, db: Any) -> tuple[float, Any]:
    inverse = 1 / b if b else np.inf
    return a * inverse, (da - a * inverse * db) * inverse


class DualNumber(Scalar):
    """A float with its gradient. What it lacks, such as a root, raises an error."""

    __slots__ = "gradient", "value"

    def __init__(self, value: float, gradient: Any) -> None:
        self.value, self.gradient = value, gradient

    __add__, __radd__ = _arithmetic(lambda a, da, b, db: (a + b, da + db))
    __sub__, __rsub__ = _arithmetic(lambda a, da, b, db: (a - b, da - db))
    __mul__, __rmul__ = _arithmetic(lambda a, da, b, db: (a * b, a * db + b * da))
    __truediv__, __rtruediv__ = _arithmetic(_quotient)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    __eq__ = _comparison(operator.eq)
    __hash__ = object.__hash__  # By value, Pyomo would drop a factor that equals 1.

    def __neg__(self) -> "DualNumber":
        return DualNumber(-self.value, -self.gradient)

    def __bool__(self) -> bool:
        return self.value != 0


_NUMBERS = DualNumber, int, float, np.integer
