"""The limits on cutting jobs, counted in lots, and how to make a schedule meet them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from splitmodel._problem.arrays import Bools, Floats, Ints
from splitmodel._problem.baseline import baseline_schedule
from splitmodel._problem.horizon import (
    distinct_rows,
    earliest_completion,
    ready_times,
    tied,
)
from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule
from splitmodel._problem.timing import timed_pieces
from splitmodel._problem.verify import verify

FINEST = 2.0**48  # A job that may be cut anywhere counts as this many lots.
ROUNDING = 2e-14  # Of a job's quantity. It is well within what the verifier allows.
MAX_PIECES = 300_000  # A schedule with more copies is not listed piece by piece.


@dataclass(frozen=True, eq=False)
class Lots:
    """For each job its ``size`` in lots, its ``least`` piece and its ``most`` machines.

    A size need not be whole. Its ``rest`` is part of one piece, the odd one.
    """

    size: Floats
    least: Floats
    most: Floats

    @classmethod
    def of(cls, instance: Instance) -> "Lots":
        quantity, lot = instance.quantity, instance.lot
        size = np.full(instance.num_jobs, FINEST)
        np.divide(quantity, lot, out=size, where=(lot > 0) & (quantity < lot * FINEST))
        size = np.where(abs(size - size.round()) <= ROUNDING * size, size.round(), size)
        least = np.minimum(instance.min_lot / quantity, 1) - ROUNDING
        most = np.minimum(instance.max_machines, instance.num_machines)
        return cls(size, np.maximum(least, 0) * size, most)

    @cached_property
    def rest(self) -> Floats:
        return self.size % 1

    @cached_property
    def least_multiple(self) -> Floats:
        """The smallest piece with work that is a multiple of the lot."""
        return np.maximum(np.ceil(self.least), 1)

    @cached_property
    def least_odd(self) -> Floats:
        """The smallest piece that holds the rest."""
        odd = np.ceil(np.maximum(self.least - self.rest, 0)) + self.rest
        return np.where(self.rest > 0, odd, self.least_multiple)

    @cached_property
    def pieces(self) -> Floats:
        """The most pieces with work that each job can have."""
        return 1 + (self.size - self.least_odd) // self.least_multiple

    @cached_property
    def width(self) -> Floats:
        """The most machines that can work on each job."""
        return np.minimum(self.pieces, self.most)

    def largest_share(self, machines: Floats) -> Floats:
        """Returns the share of each job that one of so many machines must take."""
        each, left = np.divmod(np.floor(self.size), machines)
        return (each + np.where(left > 0, 1, self.rest)) / self.size

    def rounded(self, job: int, shares: Floats) -> Floats:
        """Returns the amounts near some shares that a job's pieces may have.

        There must be no more shares than the job can have ``pieces``.
        """
        size, rest = self.size[job], self.rest[job]
        wanted = shares / shares.sum() * size
        odd = np.arange(len(shares)) == abs((wanted - rest + 0.5) % 1 - 0.5).argmin()
        least = np.where(odd, self.least_odd[job], self.least_multiple[job])

        spare, beyond = round(size - least.sum()), np.maximum(wanted - least, 0)
        if not beyond.any():
            beyond = np.ones_like(beyond)
        more, remainder = np.divmod(beyond / beyond.sum() * spare, 1)
        more[np.argsort(-remainder)[: max(0, round(spare - more.sum()))]] += 1
        more[more.argmax()] += spare - more.sum()  # Errors of rounding in a fine job.
        return least + more


def stays_whole(instance: Instance) -> bool:
    """Whether some optimal schedule cuts no job, for any cost that never falls.

    Without release dates, a job's pieces on one machine can merge into the last.
    With them, an empty piece can do a family's setup early.
    """
    if instance.mode == "nonpreemptive":
        return True
    lots = Lots.of(instance)
    if not instance.has_releases:
        return bool((lots.width == 1).all()) or tied(instance)
    empty_pieces = instance.has_families and (lots.least == 0).any()
    return bool((lots.pieces == 1).all()) and not empty_pieces


def earliest_with_lots(instance: Instance) -> Floats:
    """Returns ``earliest_completion``, if one machine has a job's ``largest_share``."""
    lots = Lots.of(instance)
    work = distinct_rows(instance)[0] * lots.largest_share(lots.width) * (1 - ROUNDING)
    alone = (ready_times(instance) + work).min(axis=0)
    return np.maximum(alone, earliest_completion(instance))


def repaired(instance: Instance, schedule: Schedule) -> Schedule:
    """Makes a schedule heed the instance's lots, if it is feasible without them.

    Each job gives up its smallest pieces as far as it must, and the others are rounded.
    All keep their machine and their turn. Too many copies give way to whole jobs.
    """
    schedule = replace(schedule, instance=instance)
    if not instance.has_lots or not verify(instance, schedule):
        return schedule
    if schedule.copies.sum(dtype=float) > max(MAX_PIECES, len(schedule)):
        return baseline_schedule(instance)

    schedule, lots = schedule.expanded(), Lots.of(instance)
    in_turn = np.lexsort((schedule.start, schedule.end))
    machine, job = schedule.machine[in_turn], schedule.job[in_turn]
    fraction, kept = np.zeros(len(job)), np.zeros(len(job), bool)

    by_job = np.argsort(job, kind="stable")
    for j, own in enumerate(np.split(by_job, np.bincount(job).cumsum()[:-1])):
        if len(own) == 1:
            fraction[own], kept[own] = 1, True
            continue
        shares = schedule.fraction[in_turn[own]]
        works, kept[own] = _kept_pieces(lots, j, machine[own], shares)
        fraction[own[works]] = lots.rounded(j, shares[works]) / lots.size[j]
    return timed(instance, machine[kept], job[kept], fraction[kept])


def timed(instance: Instance, machine: Ints, job: Ints, fraction: Floats) -> Schedule:
    """Starts pieces in turn, each as early as the instance's mode allows."""
    overlap = instance.mode != "preemptive"
    return Schedule(instance, *timed_pieces(instance, machine, job, fraction, overlap))


def _kept_pieces(
    lots: Lots, job: int, machine: Ints, shares: Floats
) -> tuple[Bools, Bools]:
    """Tells which pieces of a job get work, and which stay, perhaps as early setups."""
    place = np.unique(machine, return_inverse=True)[1]
    rank = np.argsort(np.argsort(-np.bincount(place, shares), kind="stable"))
    permitted = rank[place] < lots.most[job]

    largest = np.argsort(-shares * permitted, kind="stable")[: int(lots.pieces[job])]
    largest = largest[(shares * permitted)[largest] > 0]
    amounts = shares[largest] / shares[largest].cumsum() * lots.size[job]
    smallest = min(lots.least_multiple[job], lots.least_odd[job])
    works = np.zeros(len(shares), bool)
    works[largest[2 * amounts >= smallest]] = True
    return works, works | (permitted & (shares == 0) & (lots.least[job] == 0))
