"""Nonpreemptive mode (Deppert and Jansen 2019, Appendices A.2 and D).

A job is long if s + t > T/2, and big if t > T/2. Long jobs of different families never
share a machine, and a big job shares none with any long job. The optimum is a whole
number of units, so guesses are too.
"""

import math
from fractions import Fraction

import numpy as np

from splitmodel._combinatorial.batching import wrapping
from splitmodel._combinatorial.batching.batches import Batches
from splitmodel._combinatorial.batching.bracket import GuessRange
from splitmodel._combinatorial.batching.integers import product
from splitmodel._combinatorial.batching.wrapping import Placement, joined, uncut
from splitmodel._problem import Ints


def least_guess(batches: Batches) -> Fraction:
    """Returns a lower bound that is at least half the optimum."""
    mean = -(-batches.load // batches.machines)
    return Fraction(max(mean, int(batches.alone.max())))


def place_within_twice(batches: Batches, guess: int) -> Placement:
    """Fills each machine up to the least guess, plus at most one job and its setup."""
    room = np.full(batches.machines, guess, batches.work.dtype)
    return wrapping.wrap_uncut(batches, room)


def accepts(batches: Batches, guess: Fraction) -> bool:
    """Returns false only for a guess below the optimum."""
    whole, m = math.floor(guess), batches.machines
    machines, load = _sums(batches, _needs(batches, whole))
    return machines <= m and batches.load + load <= m * whole


def place(batches: Batches, guess: int) -> Placement:
    """Stays within 3/2 of an accepted guess (Algorithm 6)."""
    counts = _needs(batches, guess)[0]
    owner = np.repeat(np.arange(len(counts)), counts)
    room = np.full(batches.machines, guess, batches.work.dtype)
    room[: len(owner)] -= batches.setup[owner]

    # Each big job takes one of its family's machines.
    first = counts.cumsum() - counts
    big = batches.work > guess // 2
    family = batches.family[big]
    machine = first[family] + np.arange(len(family)) - np.searchsorted(family, family)
    room[machine] -= batches.work[big]
    bigs = uncut(batches.jobs(big), machine)

    # The others fill these machines, long jobs first. Each stays where it begins.
    rank = 2 * batches.family + (batches.alone <= guess // 2)
    order = np.flatnonzero(~big)[np.argsort(rank[~big], kind="stable")]
    others, family = batches.jobs(order), batches.family[order]
    border = np.concatenate([np.zeros(1, room.dtype), room[: len(owner)].cumsum()])
    first, stop = first[family], (first + counts)[family]
    end = border[first] + others.ends_in_family()
    begin = end - others.work
    stays = (first < stop) & ((begin < border[stop]) | (end == border[stop]))
    machine = np.searchsorted(border, begin[stays], side="right")
    machine = np.minimum(machine, stop[stays]) - 1
    np.subtract.at(room, machine, others.work[stays])

    # What is left is not long, and goes wherever there is room below the guess.
    rest = wrapping.wrap_uncut(others.jobs(~stays), np.maximum(room, 0))
    return joined(bigs, uncut(others.jobs(stays), machine), rest)


def search(batches: Batches, bracket: GuessRange) -> Fraction:
    """Returns an accepted guess that is at most the optimum, by integer bisection.

    A family's needs never rise with the guess. Once they are equal at both ends they
    are settled, so the many steps that decimal times take are short.
    """
    m, low, high = batches.machines, int(bracket.low), int(bracket.high)
    at_low, at_high = _needs(batches, low), _needs(batches, high)
    machines, load = 0, batches.load
    while high - low > 1:
        settled = (at_low == at_high).all(axis=0)
        more_machines, more_load = _sums(batches, at_low * settled)
        machines, load = machines + more_machines, load + more_load
        batches = batches.families(~settled)
        at_low, at_high = at_low[:, ~settled], at_high[:, ~settled]

        guess = (low + high) // 2
        needs = _needs(batches, guess)
        more_machines, more_load = _sums(batches, needs)
        if machines + more_machines <= m and load + more_load <= m * guess:
            high, at_high = guess, needs
        else:
            low, at_low = guess, needs
    return Fraction(high)


def _needs(batches: Batches, guess: int) -> Ints:
    """Returns each family's machines for long jobs, and its setups after the first."""
    half, height = guess // 2, guess - batches.setup
    big = batches.work > half
    shared = np.where((batches.alone > half) & ~big, batches.work, 0)
    wrapped = -(-batches.sum_by_family(shared) // np.maximum(height, 1))
    machines = batches.sum_by_family(big.astype(np.int64)) + wrapped.astype(np.int64)
    machines = np.maximum(machines, batches.setup > half)
    setups = machines + (batches.total > machines * height)
    return np.stack([machines, np.maximum(setups - 1, 0)])


def _sums(batches: Batches, needs: Ints) -> tuple[int, int]:
    """Returns the machines, and the time of repeated setups, over all families."""
    return int(needs[0].sum()), int(product(batches.setup, needs[1]).sum())
