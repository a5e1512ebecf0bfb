"""Schedules without their times, on a number of lanes that is never huge."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from splitmodel._problem import (
    Bools,
    Floats,
    Instance,
    Ints,
    Schedule,
    batches,
    timed_pieces,
)

MAX_PIECES = 300_000
NEGLIGIBLE = 1e-10  # A fraction below this is a rounding error.
LEAST_GAIN = 1e-12  # So is a schedule that is better by a smaller share.


def sets_up_early(instance: Instance) -> bool:
    """Whether an empty piece of one job can do the setup for another's release date."""
    cuts = instance.mode != "nonpreemptive"
    return cuts and instance.has_families and instance.has_releases


@dataclass(frozen=True, eq=False)
class Lanes:
    """Runs of ``width`` identical machines that do the same, and act as a fast one.

    A lane is a single machine, unless there are very many and jobs may be split.
    """

    first: Ints
    width: Ints

    @classmethod
    def of(cls, instance: Instance, borders: ArrayLike = ()) -> "Lanes":
        """Cuts the machines into even lanes, and also at the given borders."""
        m, n = instance.num_machines, instance.num_jobs
        if instance.mode == "split":
            count = min(m, max(128, 4 * n)) if instance.identical else m
            even = np.linspace(0, m, count + 1).round()
        else:
            even = np.arange((min(m, n) if instance.identical else m) + 1.0)

        cuts = np.union1d(even, borders).astype(np.int64)
        width = np.diff(cuts)
        return cls(
            cuts[:-1], width if instance.mode == "split" else np.ones_like(width)
        )

    @classmethod
    def single(cls, machines: int) -> "Lanes":
        return cls(np.arange(machines), np.ones(machines, np.int64))

    def __len__(self) -> int:
        return len(self.first)


@dataclass(frozen=True, eq=False)
class Plan:
    """Pieces in the order in which they run. ``fraction`` is that of a whole lane."""

    instance: Instance
    lanes: Lanes
    lane: Ints
    job: Ints
    fraction: Floats

    @classmethod
    def of(cls, schedule: Schedule) -> "Plan | None":
        """Reads a schedule, unless it has too many pieces to search over."""
        ends = schedule.machine, schedule.machine + schedule.copies
        lanes = Lanes.of(schedule.instance, np.concatenate(ends))
        low, high = np.searchsorted(lanes.first, ends)
        count = high - low
        if count.sum() > max(MAX_PIECES, 2 * schedule.instance.num_jobs):
            return None

        in_turn = np.lexsort((schedule.start, schedule.end))
        count = count[in_turn]
        piece = np.repeat(in_turn, count)
        step = np.arange(len(piece)) - np.repeat(count.cumsum() - count, count)
        lane = low[piece] + step
        fraction = schedule.fraction[piece] * lanes.width[lane]
        return cls(schedule.instance, lanes, lane, schedule.job[piece], fraction).tidy()

    @property
    def machine(self) -> Ints:
        return self.lanes.first[self.lane]

    @property
    def processing(self) -> Floats:
        """How long the lane of each piece would take for the whole job."""
        whole = self.instance.processing[self.machine, self.job]
        return whole / self.lanes.width[self.lane]

    def take(self, pieces: Ints | Bools | list[int]) -> "Plan":
        """Returns the plan with only these pieces, in this order."""
        lane, job, fraction = self.lane[pieces], self.job[pieces], self.fraction[pieces]
        return replace(self, lane=lane, job=job, fraction=fraction)

    def ends(self) -> Floats:
        """Returns when each piece ends."""
        ends = np.empty(len(self.job))
        ends[np.argsort(self.lane, kind="stable")] = self._timed().end
        return ends

    def tidy(self) -> "Plan":
        """Drops needless empty pieces, and makes each job's fractions sum to one."""
        works = self.fraction > NEGLIGIBLE
        plan = replace(self, fraction=np.where(works, self.fraction, 0))
        plan = plan.take(works | self._early_setups(works))
        done = np.bincount(plan.job, plan.fraction)
        return replace(plan, fraction=plan.fraction / done[plan.job])

    def _early_setups(self, works: Bools) -> Bools:
        """Marks the empty pieces that set up for a job which is released later."""
        instance, early = self.instance, np.zeros_like(works)
        if works.all() or not sets_up_early(instance):
            return early

        batch = batches(instance)[self.job]
        release = instance.release[self.machine, self.job]
        following: dict[int, int] = {}  # On each lane, the next piece that is kept.
        for k in reversed(range(len(works))):
            after = following.get(self.lane[k], k)
            early[k] = batch[k] == batch[after] and release[k] < release[after]
            if works[k] or early[k]:
                following[self.lane[k]] = k
        return early & ~works

    def schedule(self) -> Schedule:
        """Starts each piece as early as it can."""
        timed = self.tidy()._timed()
        lane = np.searchsorted(self.lanes.first, timed.machine)
        return replace(timed, copies=self.lanes.width[lane])

    def _timed(self) -> Schedule:
        """Times the first machine of each lane."""
        pieces = self.machine, self.job, self.fraction / self.lanes.width[self.lane]
        cut = len(self.job) > self.instance.num_jobs
        overlap = not (cut and self.instance.mode == "preemptive")
        return Schedule(self.instance, *timed_pieces(self.instance, *pieces, overlap))


def best(*schedules: Schedule) -> Schedule:
    """Returns the first schedule, unless another beats it by more than rounding."""
    winner = min(schedules, key=lambda schedule: schedule.value)
    gains = winner.value < schedules[0].value * (1 - LEAST_GAIN)
    return winner if gains else schedules[0]
