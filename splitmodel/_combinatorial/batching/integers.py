"""Exact arithmetic on arrays: 64-bit integers where they suffice, else Python's."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitmodel._problem import Bools, Floats, Ints

Whole = NDArray[Any]

ROOMY = 2**58  # A sum of a few such numbers fits in 64 bits.


def changes(labels: Ints) -> Bools:
    """Returns whether each label is the first, or differs from the one before it."""
    differs = np.ones(len(labels), dtype=bool)
    np.not_equal(labels[1:], labels[:-1], out=differs[1:])
    return differs


def running_sums(values: Whole, first: Ints) -> Whole:
    """Returns cumulative sums that start anew at the positions ``first``."""
    steps = values.copy()
    steps[first[1:]] -= np.add.reduceat(values, first)[:-1]
    return steps.cumsum(out=steps)


def widened(values: Whole, largest: int) -> Whole:
    """Returns the values in a type that holds numbers up to ``largest``."""
    return values if largest < ROOMY else values.astype(object, copy=False)


def product(values: Whole, factor: Whole | int) -> Whole:
    """Multiplies non-negative numbers, in a type that holds the products' sum too."""
    if values.dtype != object:
        largest = int(np.max(factor, initial=1)) * int(values.max(initial=1))
        values = widened(values, largest * max(1, len(values)))
    return values * factor


def ceil_ratio(values: Whole, divisor: Fraction) -> Ints:
    """Returns ⌈value ÷ divisor⌉ for each value."""
    values = widened(product(values, divisor.denominator), divisor.numerator)
    return (-(-values // divisor.numerator)).astype(np.int64)


def sample_median(numerators: Whole, denominators: Whole) -> Fraction:
    """Returns one of the fractions that is likely to be near their median."""
    step = len(numerators) // 16 + 1
    sample = map(Fraction, numerators[::step].tolist(), denominators[::step].tolist())
    ranked = sorted(sample)
    return ranked[len(ranked) // 2]


def excess(numerators: Whole, denominators: Whole, pivot: Fraction) -> Whole:
    """Returns numbers with the sign of each fraction minus the pivot."""
    left = product(numerators, pivot.denominator)
    return left - product(denominators, pivot.numerator)


def to_integers(times: Floats) -> tuple[Whole, Fraction]:
    """Returns times, not all zero, as multiples of their greatest common divisor.

    Each float is a binary fraction, so nothing is rounded.
    """
    if times.sum() < ROOMY and (times == np.floor(times)).all():
        values, unit = times.astype(np.int64), Fraction(1)
    else:
        mantissa, exponent = np.frexp(times)
        digits = np.ldexp(mantissa, 53).astype(np.int64)
        least = int(exponent[times > 0].min())
        values = digits.astype(object) << np.maximum(exponent - least, 0)
        unit = Fraction(2) ** (least - 53)

    if (divisor := int(np.gcd.reduce(values))) > 1:
        values = values // divisor
    if values.dtype == object and values.sum() < ROOMY:
        values = values.astype(np.int64)
    return values, unit * divisor


def to_times(values: Whole, unit: Fraction) -> Floats:
    """Returns the float nearest to each multiple of the unit."""
    largest = max(unit.numerator * int(values.max(initial=1)), unit.denominator)
    if largest > 2**53:
        values = values.astype(object, copy=False)
    if unit.numerator > 1:
        values = values * unit.numerator
    return (values / unit.denominator).astype(float, copy=False)


def rounded_down(value: Fraction) -> float:
    """Returns the largest float that does not exceed the value."""
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, 0)
