"""Schedules: pieces of jobs placed on machines and in time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from splitmodel._problem.arrays import Floats, Ints, frozen
from splitmodel._problem.instance import Instance
from splitmodel._problem.timing import timed_pieces
from splitmodel._support import InputError


class Piece(NamedTuple):
    """A setup from ``start``, then work on a fraction of a job until ``end``."""

    machine: str
    job: str
    fraction: float
    start: float
    setup: float
    end: float
    copies: int = 1


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """Pieces as parallel arrays, with machines and jobs by position.

    Iterating gives each ``Piece`` with names. A schedule may be infeasible: ``verify``
    tells.

    Parameters
    ----------
    instance
        What is scheduled.
    machine, job, fraction
        For each piece, where it runs, and how much of which job it does.
    start, setup, end
        When its setup begins, how long that takes, and when its work ends.
    copies
        A piece with k copies stands on its machine and on the next k - 1, which keeps
        a schedule on very many identical machines small.

    Raises
    ------
    InputError
        If the arrays differ in length.

    Examples
    --------
    >>> instance = sm.Instance([4, 2], machines=2, setup=1)
    >>> sm.Schedule.from_sequence(instance, [0, 1, 1], [0, 0, 1], [0.75, 0.25, 1]).end
    array([4., 2., 5.])
    """

    instance: Instance
    machine: Ints
    job: Ints
    fraction: Floats
    start: Floats
    setup: Floats
    end: Floats
    copies: Ints = field(default_factory=lambda: np.array(1))

    def __post_init__(self) -> None:
        for name in Piece._fields:
            kind = np.int64 if name in ("machine", "job", "copies") else float
            column = np.asarray(getattr(self, name), dtype=kind)
            if column.flags.writeable or not column.flags.owndata:
                column = frozen(column.copy())
            if column.shape not in ((), (len(self.job),)):
                raise InputError(f"A schedule needs one {name} for each piece.")
            if not column.shape:
                column = np.broadcast_to(column, len(self.job))
            object.__setattr__(self, name, column)

    @classmethod
    def from_sequence(
        cls,
        instance: Instance,
        machine: ArrayLike,
        job: ArrayLike,
        fraction: ArrayLike = 1.0,
    ) -> "Schedule":
        """Starts each piece as early as its machine and its release date allow.

        A machine runs its pieces in the order given, and skips each setup that it
        can. Pieces of one job may overlap in time, as only split mode allows.
        """
        return cls(instance, *timed_pieces(instance, machine, job, fraction))

    @cached_property
    def completion(self) -> Floats:
        """When each job's last piece ends."""
        completion = np.zeros(self.instance.num_jobs)
        np.maximum.at(completion, self.job, self.end)
        return frozen(completion)

    @property
    def makespan(self) -> float:
        return float(self.end.max(initial=0))

    @cached_property
    def value(self) -> float:
        """The value of the instance's objective."""
        return self.instance.objective.measure(self)

    def expanded(self) -> "Schedule":
        """Returns the same schedule with each copy as a piece of its own."""
        if (self.copies == 1).all():
            return self

        piece = np.repeat(np.arange(len(self)), self.copies)
        offset = np.arange(len(piece)) - (np.cumsum(self.copies) - self.copies)[piece]
        machine = self.machine[piece] + offset
        by_machine = np.lexsort((self.end[piece], self.start[piece], machine))
        piece, names = piece[by_machine], ("job", "fraction", "start", "setup", "end")
        columns = {name: getattr(self, name)[piece] for name in names}
        return Schedule(self.instance, machine[by_machine], **columns)

    def __len__(self) -> int:
        return len(self.job)

    def __iter__(self) -> Iterator[Piece]:
        machines, jobs = self.instance.machines, self.instance.jobs
        columns = (getattr(self, name).tolist() for name in Piece._fields)
        for machine, job, *rest in zip(*columns, strict=True):
            yield Piece(machines[machine], jobs[job], *rest)

    def __repr__(self) -> str:
        return (
            f"<Schedule: {len(self)} pieces, {self.instance.objective} {self.value:g}>"
        )
