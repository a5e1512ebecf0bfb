"""Fractional solutions of relaxations, and the assignments rounded from them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from splitmodel._problem.arrays import Floats, Ints, frozen
from splitmodel._problem.batches import batches
from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule
from splitmodel._support import InputError

NEGLIGIBLE = 1e-11  # A smaller fraction is a solver's noise.
# What a solver's tolerances excuse in a given x.
MOST_NEGATIVE, SUM_TOLERANCE, MOST_BARRED = 1e-6, 1e-5, 1e-9


def lifted_setup(processing: Floats, setup: Floats, guess: float) -> Floats:
    """Returns α·s, with α = max(1, p / (C - s)) of Correa et al. (2014, Section 3).

    It is infinite where no part of the job fits within the guess C.
    """
    with np.errstate(all="ignore"):
        alpha = np.where(processing > 0, np.maximum(1, processing / (guess - setup)), 1)
        fits = (setup < guess) | ((setup <= guess) & (processing == 0))
        return np.where(fits, np.where(setup > 0, alpha * setup, 0), np.inf)


class Runs(NamedTuple):
    """Shares of whole jobs, each of which runs on a machine from a start to an end.

    They are ``exact`` if they surely sum to at most 1 at each moment of a machine.
    """

    machine: Ints
    job: Ints
    start: Floats
    end: Floats
    share: Floats
    exact: bool


@dataclass(frozen=True, eq=False, repr=False)
class _Shares:
    """A slot is a machine. In a solution with a time ``grid`` it is a machine in one
    interval: slot k·m + i is machine i between ``grid[k]`` and ``grid[k + 1]``. An
    operator that reads times from here, not from the instance, serves both.

    Parameters
    ----------
    instance, x, grid
        ``x[slot, job]`` is the fraction of the job in the slot.
    horizon, lifted
        The value that the relaxation allowed, and whether its loads stayed within it
        with setups charged as in LST_strong.
    completion
        Each job's completion time in the relaxation, where it has them.
    runs
        From a time-indexed model: the arrays ``machine``, ``job``, ``start``, ``end``
        and ``share`` of the starts in use.
    """

    instance: Instance
    x: Floats
    horizon: float = np.inf
    lifted: bool = False
    grid: Floats | None = None
    completion: Floats | None = None
    runs: Runs | None = None

    def __init_subclass__(cls) -> None:
        cls.__doc__ = f"{cls.__doc__}\n\n    {_Shares.__doc__}"

    def __post_init__(self) -> None:
        x = np.array(self.x, dtype=float)
        shape = (self.intervals * self.instance.num_machines, self.instance.num_jobs)
        if x.shape != shape:
            raise InputError(f"x has shape {x.shape}, but must have {shape}.")

        for problem, bad in (
            (
                "has a negative or undefined fraction",
                ~(x >= -MOST_NEGATIVE).all(axis=0),
            ),
            (
                "has fractions that do not sum to 1",
                abs(x.sum(axis=0) - 1) > SUM_TOLERANCE,
            ),
            (
                "uses a barred pair",
                ((x > MOST_BARRED) & np.isinf(self.processing)).any(axis=0),
            ),
        ):
            if np.any(bad):
                job = self.instance.jobs[int(np.argmax(bad))]
                raise InputError(f"In the solution x, job {job!r} {problem}.")

        x[(x < NEGLIGIBLE) | np.isinf(self.processing)] = 0
        object.__setattr__(self, "x", frozen(x / x.sum(axis=0)))

    @property
    def intervals(self) -> int:
        return 1 if self.grid is None else len(self.grid) - 1

    @cached_property
    def processing(self) -> Floats:
        """Processing times indexed [slot, job]."""
        return self._in_all_intervals(self.instance.processing)

    @cached_property
    def setup(self) -> Floats:
        """Setup times indexed [slot, job]."""
        return self._in_all_intervals(self.instance.setup)

    def _in_all_intervals(self, table: Floats) -> Floats:
        return table if self.grid is None else np.tile(table, (self.intervals, 1))

    def _loads(self, setups: Floats) -> Floats:
        """Adds each slot's work and setups, of which a family pays only its largest."""
        used, label = self.x > 0, batches(self.instance)
        paid = np.zeros((label.max() + 1, len(self.x)))
        np.maximum.at(paid, label, setups.T)
        work = self.x * np.where(used, self.processing, 0)
        return work.sum(axis=1) + paid.sum(axis=0)

    def __repr__(self) -> str:
        split = np.count_nonzero(np.count_nonzero(self.x, axis=0) > 1)
        return f"<{type(self).__name__}: {self.x.shape[1]} jobs, {split} of them split>"


class Assignment(_Shares):
    """Fractions of jobs in slots, each of which pays its whole setup."""

    @property
    def loads(self) -> Floats:
        """The time that each slot needs, if each family runs in one batch."""
        return self._loads(np.where(self.x > 0, self.setup, 0))

    def schedule(self) -> Schedule:
        """Runs each machine's pieces by interval, then release date, then family."""
        instance = self.instance
        slot, job = np.nonzero(self.x)
        machine = slot % instance.num_machines
        turn = np.lexsort((instance.family[job], instance.release[machine, job], slot))
        fraction = self.x[slot, job]
        return Schedule.from_sequence(
            instance, machine[turn], job[turn], fraction[turn]
        )


class Fractional(_Shares):
    """Fractions of jobs in slots, each of which pays that fraction of its setup."""

    @cached_property
    def charge(self) -> Floats:
        """The load that a whole job counts for in each slot, if it shares no setup."""
        return self.processing + self._charged_setup

    @property
    def loads(self) -> Floats:
        """Each slot's load in the relaxation. A family pays its largest share."""
        return self._loads(self.x * np.where(self.x > 0, self._charged_setup, 0))

    @property
    def _charged_setup(self) -> Floats:
        p, s = self.processing, self.setup
        return lifted_setup(p, s, self.horizon) if self.lifted else s

    def moved(self, x: ArrayLike) -> Self:
        """Returns this solution with other fractions, as for ``rounded``."""
        return replace(self, x=self._table(x), runs=None)

    def rounded(self, x: ArrayLike) -> Assignment:
        """Returns the assignment with the given fractions, in the same slots.

        They are a table, or a solved Pyomo variable indexed [slot, job].
        """
        return Assignment(
            self.instance,
            self._table(x),
            self.horizon,
            False,
            self.grid,
            self.completion,
        )

    def _table(self, x: ArrayLike) -> Floats:
        if not hasattr(x, "extract_values"):
            return np.asarray(x)
        table = np.zeros_like(self.x)
        for pair, fraction in x.extract_values().items():
            table[pair] = fraction or 0
        return table
