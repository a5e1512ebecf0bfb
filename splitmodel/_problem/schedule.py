"""Schedules: pieces of jobs placed on machines and in time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from splitmodel._problem.arrays import Floats, Ints, frozen
from splitmodel._problem.batches import batches
from splitmodel._problem.instance import Instance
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

    A piece with ``copies`` = k stands on its machine and on the next k - 1, which
    keeps a schedule on very many identical machines small. Iterating gives each
    ``Piece`` with names. A schedule may be infeasible: ``verify`` tells.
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
        cls, instance: Instance, machine: Any, job: Any, fraction: Any = 1.0
    ) -> "Schedule":
        """Starts each piece as early as its machine and its release date allow.

        A machine runs its pieces in the order given, and skips each setup that it
        can. Pieces of one job may overlap in time, as only split mode allows.
        """
        machine, job = np.asarray(machine, np.int64), np.asarray(job, np.int64)
        by_machine = np.argsort(machine, kind="stable")
        fraction = np.broadcast_to(fraction, job.shape)[by_machine]
        machine, job = machine[by_machine], job[by_machine]

        first = np.diff(machine, prepend=-1) != 0
        batch = batches(instance)[job]
        changes = first | (batch != np.roll(batch, 1))
        setup = np.where(changes, instance.setup[machine, job], 0)
        length = setup + fraction * instance.processing[machine, job]

        # Compensated summation (Kahan 1965): a late clock swallows short pieces.
        starts, now, lost = [], 0.0, 0.0
        columns = first, instance.release[machine, job], length
        for is_first, release, duration in zip(
            *(column.tolist() for column in columns), strict=True
        ):
            if is_first or now < release:
                now, lost = release, 0.0
            starts.append(now)
            before, step = now, duration + lost
            now += step if step > 0 else 0
            lost = step - (now - before)

        start = np.array(starts)
        last = np.roll(first, -1)
        end = np.minimum(start + length, np.where(last, np.inf, np.roll(start, -1)))
        return cls(instance, machine, job, fraction, start, setup, end)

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
        columns = (
            getattr(self, name)[piece[by_machine]] for name in Piece._fields[1:6]
        )
        return Schedule(self.instance, machine[by_machine], *columns)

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
