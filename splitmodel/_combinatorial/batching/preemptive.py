"""Preemptive mode (Deppert and Jansen 2019, Section 4).

Cheap families run between T/2 and 3T/2, or else below T/2 on the large machines. So a
job that is divided between the two never runs beside itself.
"""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from splitmodel._combinatorial.batching import nonpreemptive, wrapping
from splitmodel._combinatorial.batching.batches import Batches
from splitmodel._combinatorial.batching.bracket import GuessRange
from splitmodel._combinatorial.batching.knapsack import pack_in_order
from splitmodel._combinatorial.batching.partition import Partition
from splitmodel._combinatorial.batching.wrapping import Gaps, Placement, joined, uncut

place_within_twice = nonpreemptive.place_within_twice


def least_guess(batches: Batches) -> Fraction:
    """Returns a lower bound that is at least half the optimum."""
    mean = Fraction(batches.load, batches.machines)
    return max(mean, Fraction(int(batches.alone.max())))


def accepts(batches: Batches, guess: Fraction) -> bool:
    """Returns false only for a guess below the optimum."""
    return Partition(batches, guess).accepts(guess)


def place(batches: Batches, guess: int) -> Placement:
    """Stays within 3/2 of an accepted guess (Algorithms 2 and 3).

    The machines go to long, short, cheap and large families, in this order.
    """
    sets, half = Partition(batches, Fraction(guess)), guess // 2
    first_short, first_cheap = int(sets.counts.sum()), sets.machines - sets.num_large
    first_large = batches.machines - sets.num_large
    large, short = batches.families(sets.large), batches.families(sets.short)
    above, below = _divide(sets, guess)
    gaps = Gaps.of(
        batches,
        (first_cheap - 1, len(short.setup) % 2, half),
        (first_cheap, first_large - first_cheap, guess),
    )
    return joined(
        wrapping.wrap_apart(batches.families(sets.long), sets.counts, half),
        uncut(short, first_short + short.family // 2),
        wrapping.wrap(above, gaps),
        _place_below(below, first_large, guess // 4),
        uncut(large, first_large + large.family),
    )


def search(batches: Batches, bracket: GuessRange) -> Fraction:
    """Returns an accepted guess that is at most the optimum (Algorithm 4)."""
    setup, size = batches.setup, batches.size
    bracket.exclude(2 * setup)
    size = size[Partition(batches, bracket.low).expensive]
    bracket.exclude(np.concatenate([3 * size, 4 * size]), 3)
    sets = Partition(batches, bracket.low)
    bracket.exclude_jumps(2 * batches.size[sets.long])
    if sets.num_large:
        bracket.exclude(4 * setup)
        light = Partition(batches, bracket.low).light
        bracket.exclude(2 * batches.alone[light[batches.family]])
    return _settle(Partition(batches, bracket.low), bracket.low, bracket.high)


def _settle(sets: Partition, low: Fraction, high: Fraction) -> Fraction:
    """Finishes the search where only the knapsack still depends on the guess.

    Its weights do too, so its solution changes at points that are not known in advance.
    But the continuous load never rises with the guess. The guess at which it just fits
    is at most the optimum, and the paper's load fits either a little earlier, where
    bisection gets to, or exactly there, at load ÷ m.
    """
    m = sets.batches.machines
    low = max(low, Fraction(sets.load, m))
    if sets.machines > m or low >= high:
        return high
    if not sets.num_large:
        return low

    slope, fixed = sets.capacity
    if slope * low < fixed:  # The knapsack's capacity is negative.
        if slope * high <= fixed:
            return high
        low = fixed / slope
    loads = cache(sets.loads)
    if loads(high)[1] >= m * high:
        return high
    while (load := loads(low)[0]) > m * low:
        for guess in (Fraction(load, m), (low + high) / 2):
            if low < guess < high:
                if loads(guess)[1] >= m * guess:
                    low = guess
                else:
                    high = guess
    return low


def _divide(sets: Partition, guess: int) -> tuple[Batches, Batches]:
    """Divides the cheap work: above T/2 on other machines, below it on large ones."""
    batches, starred = sets.batches, sets.starred.family
    (taken, split, room), _ = sets.knapsack(Fraction(guess))
    whole = ~sets.expensive & ~sets.light
    whole[starred] = taken
    if split is not None:  # Case 3a: the starred families take all the room.
        split = starred[split]
    else:  # Case 3b: the other light families share what they leave.
        others = np.flatnonzero(sets.light & ~whole)
        whole[others], split, room = pack_in_order(batches.size[others], room)
        if split is not None:
            split = others[split]
            room -= batches.setup[split]

    divided = (sets.light & ~whole)[batches.family]
    below = np.zeros_like(batches.work)
    most = guess // 2 - batches.setup[batches.family[divided]]
    below[divided] = np.minimum(batches.work[divided], most)
    if split is not None:
        jobs = batches.family == split
        below[jobs] = np.clip(below[jobs].cumsum() - room, 0, below[jobs])

    above = batches.work - below
    is_above = whole[batches.family] | (divided & (above > 0))
    is_below = divided & ((below > 0) | ~is_above)
    return (
        replace(batches, work=above).jobs(is_above),
        replace(batches, work=below).jobs(is_below),
    )


def _place_below(batches: Batches, first: int, quarter: int) -> Placement:
    """Fills the large machines up to T/2: a piece over T/4 each, then the rest."""
    big = batches.work > quarter
    free = first + int(big.sum())
    others = free + 1, batches.machines - free - 1, quarter
    gaps = Gaps.of(batches, (free, 1, 2 * quarter), others)
    bigs = uncut(batches.jobs(big), np.arange(first, free))
    return joined(bigs, wrapping.wrap(batches.jobs(~big), gaps))
