"""The steps of a proof's tree."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

Weights = Mapping[str, Fraction]  # From the names of inequalities.
# A branch, followed by the side on which it is true and then the other; or a leaf.
Step = tuple[int, int] | Weights


class Before(NamedTuple):
    """A branch on whether one term of the objective ends before another."""

    first: int
    second: int
