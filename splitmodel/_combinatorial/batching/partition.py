"""What a guess makes of the families in preemptive mode, and what it demands.

Deppert and Jansen 2019, Sections 4.1 to 4.4. Each set keeps its members when the guess
rises a little, for which two of the paper's boundaries have changed sides.
"""

import math
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from splitmodel._combinatorial.batching.batches import Batches
from splitmodel._combinatorial.batching.integers import (
    Whole,
    ceil_ratio,
    changes,
    product,
)
from splitmodel._combinatorial.batching.knapsack import Packing, continuous_knapsack
from splitmodel._problem import Bools, Ints


class Starred(NamedTuple):
    """The light families with big jobs (s + t > T/2): their number and Σ (s + t)."""

    family: Ints
    num_big: Ints
    length: Whole


class Partition:
    """The sets of a guess. Methods take any guess that has the same sets.

    An expensive family (s > T/2) is ``long`` if s + P > T, ``short`` if s + P ≤ 3T/4,
    and otherwise ``large``. A large family gets a machine of its own, on which only
    ``light`` families (s ≤ T/4) find room, and at most T/2 - s of any one job.
    """

    def __init__(self, batches: Batches, guess: Fraction) -> None:
        self.batches, self._guess = batches, guess
        self.expensive = batches.setup > guess // 2
        size = batches.size[self.expensive]
        self.long, self.short = self.expensive.copy(), self.expensive.copy()
        self.long[self.expensive] = size > math.floor(guess)
        self.short[self.expensive] = size <= 3 * guess // 4
        self.large = self.expensive & ~self.long & ~self.short

        self.counts = ceil_ratio(batches.size[self.long], guess / 2) - 2  # γ
        self.num_large, pairs = int(self.large.sum()), (int(self.short.sum()) + 1) // 2
        self.machines = int(self.counts.sum()) + self.num_large + pairs
        repeated = (self.counts - 1) * batches.setup[self.long]
        self.load = batches.load + int(repeated.sum())

    @cached_property
    def light(self) -> Bools:
        return self.batches.setup <= self._guess // 4

    @cached_property
    def starred(self) -> Starred:
        batches = self.batches
        jobs = np.flatnonzero(self.light[batches.family])
        jobs = jobs[batches.alone[jobs] > self._guess // 2]
        family = batches.family[jobs]
        first = np.flatnonzero(changes(family))
        length = np.add.reduceat(batches.alone[jobs], first)
        return Starred(family[first], np.diff(first, append=len(jobs)), length)

    @cached_property
    def capacity(self) -> tuple[Fraction, int]:
        """(a, b) such that aT - b is the knapsack's capacity Y.

        That is the time off the large machines, less all that cannot run on them.
        """
        batches, (family, count, length) = self.batches, self.starred
        fixed = self.load - int(batches.size[self.large | self.light].sum())
        fixed += int(batches.setup[family].sum()) + int(length.sum())
        return batches.machines - self.num_large + Fraction(int(count.sum()), 2), fixed

    def accepts(self, guess: Fraction) -> bool:
        """Returns false only for a guess below the optimum (Theorem 2 of 4.3)."""
        time = self.batches.machines * guess
        if self.machines > self.batches.machines or self.load > time:
            return False
        if not self.num_large:
            return True
        slope, fixed = self.capacity
        if slope * guess < fixed:
            return False
        most = self.load + int(self.batches.setup[self.starred.family].sum())
        return most <= time or self.loads(guess)[0] <= time

    def knapsack(self, guess: Fraction) -> tuple[Packing, Whole]:
        """Chooses the starred families that stay off the large machines.

        Each saves a second setup. Returns the weights too, which like the packing's
        room count in units of 1 ÷ the denominator of T/2.
        """
        batches, (family, count, length) = self.batches, self.starred
        numerator, scale = (guess / 2).as_integer_ratio()
        bound = product(length, scale) - product(count, numerator)  # Σ (s + t - T/2)
        weight = product(batches.total[family], scale) - bound
        slope, fixed = self.capacity
        room = int((slope * guess - fixed) * scale)
        return continuous_knapsack(batches.setup[family], weight, room), weight

    def loads(self, guess: Fraction) -> tuple[int, Fraction]:
        """Returns two lower bounds on the load of a schedule within the guess.

        The first is the paper's, and the one that must fit. The second adds the share
        of the split family's setup, which makes it continuous in the guess.
        """
        (taken, split, room), weight = self.knapsack(guess)
        setup = self.batches.setup[self.starred.family]
        load = self.load + int(setup[~taken].sum())
        if split is None:
            return load, Fraction(load)
        saved = int(setup[split])
        return load - saved, load - saved * Fraction(room, int(weight[split]))
