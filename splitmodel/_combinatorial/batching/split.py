"""Split mode (Deppert and Jansen 2019, Section 3.4 and Appendices A.2 and C).

A family is expensive if s > T/2. No two of those share a machine, and each needs at
least β = ⌈2P/T⌉ machines.
"""

from fractions import Fraction

import numpy as np

from splitmodel._combinatorial.batching import wrapping
from splitmodel._combinatorial.batching.batches import Batches
from splitmodel._combinatorial.batching.bracket import GuessRange
from splitmodel._combinatorial.batching.integers import ceil_ratio
from splitmodel._combinatorial.batching.wrapping import Gaps, Placement, joined
from splitmodel._problem import Bools, Ints


def least_guess(batches: Batches) -> Fraction:
    """Returns a lower bound that is at least half the optimum."""
    mean = Fraction(batches.load, batches.machines)
    return max(mean, Fraction(int(batches.setup.max())))


def place_within_twice(batches: Batches, guess: int) -> Placement:
    """Wraps the mean load onto each machine, above room for the longest setup."""
    mean = -(-batches.load // batches.machines)
    return wrapping.wrap(batches, Gaps.of(batches, (0, batches.machines, mean)))


def accepts(batches: Batches, guess: Fraction) -> bool:
    """Returns false only for a guess below the optimum."""
    machines, load = _needs(batches, guess)
    return machines <= batches.machines and load <= batches.machines * guess


def place(batches: Batches, guess: int) -> Placement:
    """Stays within 3/2 of an accepted guess. Each gap has T/2 for a setup below it."""
    half = guess // 2
    expensive, counts = _expensive(batches, Fraction(guess))
    apart = wrapping.wrap_apart(batches.families(expensive), counts, half)

    on_last = batches.size[expensive] - (counts - 1).astype(batches.work.dtype) * half
    spare, used = on_last < guess, int(counts.sum())
    gaps = Gaps.of(
        batches,
        (counts.cumsum()[spare] - 1, 1, guess - on_last[spare]),
        (used, batches.machines - used, guess),
    )
    return joined(apart, wrapping.wrap(batches.families(~expensive), gaps))


def search(batches: Batches, bracket: GuessRange) -> Fraction:
    """Returns an accepted guess that is at most the optimum (Algorithm 1)."""
    bracket.exclude(2 * batches.setup)
    expensive, _ = _expensive(batches, bracket.low)
    bracket.exclude_jumps(2 * batches.total[expensive])

    machines, load = _needs(batches, bracket.low)  # The same up to the high end.
    if machines > batches.machines:
        return bracket.high
    return min(bracket.high, Fraction(load, batches.machines))


def _expensive(batches: Batches, guess: Fraction) -> tuple[Bools, Ints]:
    """Returns which families are expensive, and β for each of those."""
    expensive = batches.setup > guess // 2
    return expensive, np.maximum(1, ceil_ratio(batches.total[expensive], guess / 2))


def _needs(batches: Batches, guess: Fraction) -> tuple[int, int]:
    """Returns the machines and the load that a schedule within the guess needs."""
    expensive, counts = _expensive(batches, guess)
    repeated = int(((counts - 1) * batches.setup[expensive]).sum())
    return int(counts.sum()), batches.load + repeated
