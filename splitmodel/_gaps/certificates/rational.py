"""Exact numbers that a model function can use as if they were floats."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

from splitmodel._gaps.certificates.evaluation import Inexact, Scalar

ROUNDING = 1e-14  # By this share a time that was computed in floats may be off.


def decimal(number: float) -> Fraction:
    """Returns the decimal that a float prints as: 1/10 for 0.1."""
    return Fraction(repr(float(number)))


def exact(number: Any) -> Fraction:
    """Returns a finite number as a fraction, unless it has been rounded.

    A float of up to 12 digits counts as the decimal that its author wrote. A longer
    one, such as 1 / 3 or a square root, is the result of rounding.
    """
    if isinstance(number, Fraction):
        return Fraction(number.numerator, number.denominator)
    if isinstance(number, Integral):
        return Fraction(int(number))
    if not math.isfinite(number):
        raise Inexact(f"it has the coefficient {number}")
    if float(f"{number:.12g}") != number:
        raise Inexact(f"it uses the rounded number {float(number)!r}")
    return decimal(number)


def simplest(low: float | Fraction, high: float | Fraction) -> Fraction:
    """Returns the fraction of least denominator from ``low`` to ``high``, both ≥ 0."""
    low, high = Fraction(low), Fraction(high)
    whole = math.floor(low)
    if math.ceil(low) <= high:
        unit = 10 ** len(str(whole))  # Among integers, the roundest.
        while math.ceil(low / unit) * unit > high:
            unit //= 10
        return Fraction(math.ceil(low / unit) * unit)
    return whole + 1 / simplest(1 / (high - whole), 1 / (low - whole))


def unrounded(time: float) -> Fraction:
    """Returns the fraction that a computed time stands for: 1/3 for 0.3333333333333333.

    That is a decimal of up to 12 digits, or else the simplest fraction, within a few
    rounding errors.
    """
    low, high = time * (1 - ROUNDING), time * (1 + ROUNDING)
    short = float(f"{time:.12g}")
    return decimal(short) if low <= short <= high else simplest(low, high)


def shown(number: Any) -> str:
    """Words a fraction for a message, in full unless it is very long."""
    if max(abs(number.numerator), number.denominator) < 10**40:
        return str(number)
    return f"about {Decimal(number.numerator) / number.denominator:.17g}"


def _operation(function: Callable[[Any, Any], Any], reflected: bool = False) -> Any:
    def method(self: "Rational", other: Any) -> Any:
        if not isinstance(other, Fraction | Integral | float):
            return NotImplemented

        a: Any = exact(self)
        b: Any = other
        if isinstance(b, float) and not math.isfinite(b):
            a = (a > 0) - (a < 0)  # Beside infinity, only a sign counts.
        else:
            b = exact(b)
        a, b = (b, a) if reflected else (a, b)

        if function is operator.truediv and b == 0:
            return ((a > 0) - (a < 0)) * math.inf  # As in NumPy.
        if function is operator.pow and not (b % 1 == 0 and abs(a) < math.inf):
            raise Inexact("it takes a root")
        result = function(a, b)
        return Rational(result) if isinstance(result, Fraction) else result

    return method


class Rational(Scalar, Fraction):
    """A fraction that stays exact when it meets a float, or else raises ``Inexact``."""

    __hash__ = Fraction.__hash__

    def __neg__(self) -> "Rational":
        return Rational(-exact(self))

    def __pos__(self) -> "Rational":
        return self

    def __abs__(self) -> "Rational":
        return Rational(abs(exact(self)))


for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow"):
    setattr(Rational, f"__{_name}__", _operation(getattr(operator, _name)))
    setattr(Rational, f"__r{_name}__", _operation(getattr(operator, _name), True))
for _name in ("lt", "le", "eq", "ge", "gt"):
    setattr(Rational, f"__{_name}__", _operation(getattr(operator, _name)))
