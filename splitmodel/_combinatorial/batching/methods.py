"""The three methods, each a way to choose the guess that the placement starts from."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from splitmodel._combinatorial.batching import nonpreemptive, preemptive, split
from splitmodel._combinatorial.batching.batches import Batches
from splitmodel._combinatorial.batching.bracket import GuessRange
from splitmodel._combinatorial.batching.integers import rounded_down
from splitmodel._combinatorial.batching.units import WholeUnits
from splitmodel._combinatorial.batching.wrapping import Placement, uncut
from splitmodel._language import Scope
from splitmodel._problem import Instance, Result, Schedule
from splitmodel._solvers import Context
from splitmodel._support import Range

SCOPE = Scope(objectives=["makespan"], unrelated=False, releases=False)


class Dual(Protocol):
    """A mode's algorithms. No guess is below the least, and placing needs 4 | guess."""

    def least_guess(self, batches: Batches) -> Fraction: ...
    def place_within_twice(self, batches: Batches, guess: int) -> Placement: ...
    def accepts(self, batches: Batches, guess: Fraction) -> bool: ...
    def place(self, batches: Batches, guess: int) -> Placement: ...
    def search(self, batches: Batches, bracket: GuessRange) -> Fraction: ...


DUALS: dict[str, Dual] = {
    "split": split,
    "preemptive": preemptive,
    "nonpreemptive": nonpreemptive,
}


class Choice(NamedTuple):
    """A lower bound, and a guess with the placement for it."""

    bound: Fraction
    guess: Fraction
    place: Callable[[Batches, int], Placement]


class Batching(ABC):
    @property
    @abstractmethod
    def guarantee(self) -> float: ...

    @abstractmethod
    def choose(self, dual: Dual, batches: Batches, least: Fraction) -> Choice: ...

    def check(self, instance: Instance, name: str) -> None:
        SCOPE.check(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        if not (instance.has_setups or instance.processing[0].any()):
            jobs = np.arange(instance.num_jobs)
            schedule = Schedule.from_sequence(instance, np.zeros_like(jobs), jobs)
            return Result(schedule, 0.0, self.guarantee)

        units, dual = WholeUnits(instance), DUALS[instance.mode]
        batches, least = units.batches, dual.least_guess(units.batches)
        if instance.mode != "split" and batches.machines >= len(batches.job):
            choice = Choice(least, least, lambda jobs, _: uncut(jobs, jobs.job))
        else:
            choice = self.choose(dual, batches, least)
        bound = rounded_down(choice.bound * units.unit)
        return Result(carry_out(units, choice), bound, self.guarantee)


class BatchWrap(Batching):
    """Within twice the least guess, in linear time (Theorem 1)."""

    guarantee = 2.0

    def choose(self, dual: Dual, batches: Batches, least: Fraction) -> Choice:
        return Choice(least, least, dual.place_within_twice)


@dataclass(frozen=True)
class BatchBisect(Batching):
    """Within 3/2 + epsilon of its bound, after O(log 1/epsilon) guesses (Theorem 2)."""

    epsilon: float = 0.01

    def __post_init__(self) -> None:
        Range("epsilon", 0).check(self.epsilon)

    @property
    def guarantee(self) -> float:
        return 1.5 + float(self.epsilon)

    def choose(self, dual: Dual, batches: Batches, least: Fraction) -> Choice:
        if dual.accepts(batches, least):
            return Choice(least, least, dual.place)

        bracket = GuessRange(partial(dual.accepts, batches), least, 2 * least)
        ratio = 1 + Fraction(float(self.epsilon)) * 2 / 3
        while bracket.high > ratio * bracket.low:
            bracket.probe((bracket.low + bracket.high) / 2)
        bound, guess = bracket.low, bracket.high
        if dual is nonpreemptive:  # Its optimum is the next whole number, or higher.
            bound, guess = Fraction(bound // 1 + 1), Fraction(guess // 1)
        return Choice(bound, guess, dual.place)


class BatchJump(Batching):
    """Within 3/2 of its bound (Sections 3.3, 3.4 and 4.4)."""

    guarantee = 1.5

    def choose(self, dual: Dual, batches: Batches, least: Fraction) -> Choice:
        guess = least
        if not dual.accepts(batches, least):
            bracket = GuessRange(partial(dual.accepts, batches), least, 2 * least)
            guess = dual.search(batches, bracket)
        return Choice(guess, guess, dual.place)


def carry_out(units: WholeUnits, choice: Choice) -> Schedule:
    """Places the jobs, in a unit so fine that a quarter of the guess is whole."""
    quarter, factor = (choice.guess / 4).as_integer_ratio()
    batches = units.batches.scaled(factor, 4 * quarter)
    pieces = choice.place(batches, 4 * quarter).by_machine()
    return units.schedule(batches, pieces, units.unit / factor)
