"""The search for a guess that a dual approximation accepts, and that is a bound."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from splitmodel._combinatorial.batching.integers import (
    Whole,
    ceil_ratio,
    excess,
    sample_median,
)


@dataclass
class GuessRange:
    """A rejected guess, which lies below the optimum, and a higher, accepted one.

    Narrowing keeps that true even if the test is not monotone.
    """

    accepts: Callable[[Fraction], bool]
    low: Fraction
    high: Fraction

    def probe(self, guess: Fraction) -> bool:
        """Moves one end to a guess between them. Returns whether it is accepted."""
        if accepted := self.accepts(guess):
            self.high = guess
        else:
            self.low = guess
        return accepted

    def exclude(self, numerators: Whole, denominators: Whole | int = 1) -> None:
        """Narrows until none of the fractions lies strictly between the ends."""
        top, bottom = np.broadcast_arrays(numerators, denominators)
        inside = excess(top, bottom, self.low) > 0
        inside[inside] = excess(top[inside], bottom[inside], self.high) < 0
        while inside.any():
            top, bottom = top[inside], bottom[inside]
            guess = sample_median(top, bottom)
            side = excess(top, bottom, guess)
            inside = side < 0 if self.probe(guess) else side > 0

    def exclude_jumps(self, sizes: Whole) -> None:
        """Narrows until no size ÷ k, for any whole k, lies strictly between the ends.

        This is class jumping (Deppert and Jansen 2019, Section 3.4). Between two jumps
        of the largest size, each other size has at most one.
        """
        fastest = int(sizes.max(initial=0))
        while True:
            fewest, most = fastest // self.high + 1, math.ceil(fastest / self.low) - 1
            if fewest > most:
                break
            self.probe(Fraction(fastest, (fewest + most) // 2))

        sizes = sizes[sizes > math.floor(self.low)]
        self.exclude(sizes, ceil_ratio(sizes, self.low) - 1)
