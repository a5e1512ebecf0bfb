"""Paths that pack the most earnings into a makespan, with families and release dates.

Some machine must run each job. So at any prices, no schedule ends before the machines
can earn the sum of the prices. Sorting a batch by release date makes it end no later,
so a path takes each job at most once in a batch, as in ``batches``.

All times are rounded down to ticks. Pieces are then best cut at whole ticks, as their
ends keep to differences of whole numbers and earn linearly.
"""

from typing import NamedTuple

import numpy as np

from splitmodel._bounds.paths.dilation import ascend
from splitmodel._bounds.paths.relaxation import Grid, copies_of, least_ticks
from splitmodel._bounds.paths.stopping import Progress, affordable_cells, compiled
from splitmodel._bounds.simple import Known
from splitmodel._problem import (
    Floats,
    Instance,
    Ints,
    baseline_schedule,
    distinct_rows,
    least_sizes,
    shares_setup,
)
from splitmodel._support.kernels import Kernel, helper

NONE = -1
TICKS = 256, 2048  # The most, in each round of the ascent.
STEPS = 0.5, 0.05
SHARES = 0.6, 1.0  # Of the time left.
MAX_CELLS, MAX_JOBS = 1_000_000, 500
WORK_A_CELL = 4  # Compared with the other paths.
ROUNDING = 1e-11  # The share of the prices that the machines need not earn.


class Chains(NamedTuple):
    """Each machine's places: an entrance and the jobs by release, for each family.

    The last chain holds the jobs without a family. Times are ticks.
    """

    job: Ints  # [machine, place], and NONE at an entrance.
    first: Ints  # [machine, chain]: its entrance. One more entry ends the last.
    work: Ints  # [machine, place]
    setup: Ints  # [machine, place]: the job's own, or at an entrance the family's.
    release: Ints  # [machine, place]: at an entrance, that of its first job.
    whole: bool


class Tables(NamedTuple):
    """The most that is earned up to each [machine, tick, place], and from where."""

    earned: Floats
    tick: Ints
    place: Ints
    part: Floats  # Of the place's job, done in that step.
    leader: Ints  # [machine, tick, rank]: the last places of the two richest families.
    queue: Ints  # [place, entry]: the ticks at which a piece may yet best start,
    span: Ints  # [place, 2]: between these two entries.


@helper
def _offer(
    at: Tables,
    here: tuple[int, int, int],
    part: float,
    price: float,
    tick: int,
    source: int,
) -> None:
    i, t, place = here
    earned = part * price + (0.0 if source == NONE else at.earned[i, tick, source])
    if earned > at.earned[i, t, place]:
        at.earned[i, t, place], at.part[i, t, place] = earned, part
        at.tick[i, t, place], at.place[i, t, place] = tick, source


@helper
def _before(chains: Chains, at: Tables, i: int, t: int, chain: int) -> int:
    """Returns the best place from which to enter a chain. No family follows itself."""
    free, stop = chains.first[i, -2], chains.first[i, -1]
    if chains.first[i, chain] != free and stop - free > 1:
        return stop - 1
    own = chains.first[i, chain + 1] - 1
    return at.leader[i, t, 1 if at.leader[i, t, 0] == own else 0]


@helper
def _cut(chains: Chains, at: Tables, i: int, t: int, place: int, price: float) -> None:
    """Offers the best piece that ends at a tick, by a sliding maximum over starts."""
    latest, work = t - chains.setup[i, place] - 1, chains.work[i, place]
    if latest < chains.release[i, place]:
        return
    rate, head, tail = price / work, at.span[place, 0], at.span[place, 1]
    while tail > head:
        start = at.queue[place, tail - 1]
        more = at.earned[i, latest, place - 1] - at.earned[i, start, place - 1]
        if more < rate * (latest - start):
            break
        tail -= 1
    at.queue[place, tail] = latest
    if at.queue[place, head] <= latest - work:
        head += 1
    at.span[place, 0], at.span[place, 1] = head, tail + 1
    start = at.queue[place, head]
    _offer(at, (i, t, place), (latest + 1 - start) / work, price, start, place - 1)


@helper
def _label(chains: Chains, price: Floats, at: Tables, i: int, t: int) -> None:
    free = chains.first.shape[1] - 2
    at.leader[i, t, 0], at.leader[i, t, 1] = NONE, NONE
    most, second = 0.0, 0.0
    for f in range(free + 1):
        entrance, stop = chains.first[i, f], chains.first[i, f + 1]
        setup = chains.setup[i, entrance]
        for place in range(entrance, stop):
            j, work = chains.job[i, place], chains.work[i, place]
            release = chains.release[i, place]
            at.earned[i, t, place], at.place[i, t, place] = -np.inf, NONE
            if t > 0:
                _offer(at, (i, t, place), 0.0, 0.0, t - 1, place)
            if j == NONE:
                if f == free or (not chains.whole and t - setup >= release):
                    source = _before(chains, at, i, t - setup, f)
                    _offer(at, (i, t, place), 0.0, 0.0, t - setup, source)
                continue

            _offer(at, (i, t, place), 0.0, 0.0, t, place - 1)
            start = t - chains.setup[i, place] - work
            if work > 0 and not chains.whole:
                _cut(chains, at, i, t, place, price[j])
            elif start >= release:
                _offer(at, (i, t, place), 1.0, price[j], start, place - 1)
            if chains.whole and f != free and start - setup >= release:
                source = _before(chains, at, i, start - setup, f)
                _offer(at, (i, t, place), 1.0, price[j], start - setup, source)

        earned = at.earned[i, t, stop - 1]
        if f != free and earned > most:
            at.leader[i, t, 0], at.leader[i, t, 1] = stop - 1, at.leader[i, t, 0]
            most, second = earned, most
        elif f != free and earned > second:
            at.leader[i, t, 1], second = stop - 1, earned


def earliest_packing(
    chains: Chains,
    price: Floats,
    needed: float,
    at: Tables,
    total: Floats,
    runs: Floats,
) -> int:
    """Returns the first tick by which the machines earn enough, or else the last.

    It adds their earnings by each tick to ``total``, and their paths to ``runs``.
    """
    rows, last = len(chains.job), chains.job.shape[1] - 1
    for i in range(rows):
        for place in range(last + 1):
            at.span[place, 0], at.span[place, 1] = 0, 0
        for t in range(len(total)):
            _label(chains, price, at, i, t)
            total[t] += at.earned[i, t, last]

    enough = 0
    while enough < len(total) - 1 and total[enough] < needed:
        enough += 1
    for i in range(rows):
        t, place = enough, last
        while place != NONE:
            runs[chains.job[i, place]] += at.part[i, t, place]
            t, place = at.tick[i, t, place], at.place[i, t, place]
    return enough


def _tables(rows: int, ticks: int, places: int) -> Tables:
    earned, part = np.zeros((2, rows, ticks + 1, places))
    tick, place = np.zeros((2, rows, ticks + 1, places), np.int64)
    shapes = (rows, ticks + 1, 2), (places, ticks + 1), (places, 2)
    return Tables(earned, tick, place, part, *(np.zeros(s, np.int64) for s in shapes))


def _example() -> tuple[object, ...]:
    ints, row = np.zeros((1, 1), np.int64), np.zeros(1)
    chains = Chains(ints, ints, ints, ints, ints, True)
    return chains, row, 1.0, _tables(1, 1, 1), row, row


KERNEL = Kernel(earliest_packing, _example)


def packing_bound(instance: Instance, known: Known) -> float:
    """Seeks the prices that the machines take longest to earn."""
    deadline = known.deadline
    if deadline.expired or packing_kernel(instance) is None:
        return 0.0
    schedule = known.schedule or baseline_schedule(instance)
    if schedule.value <= known.lower or not compiled(KERNEL, deadline):
        return 0.0

    size = least_sizes(instance)
    point = scale = size + (size.mean() or 1) / 4
    bound, cells, least = 0.0, 0, least_ticks(instance)
    for ticks, step, share in zip(TICKS, STEPS, SHARES, strict=True):
        most = min(MAX_CELLS, affordable_cells(deadline) / WORK_A_CELL)
        most /= distinct_rows(instance)[0].size
        if deadline.expired or most < max(least, 1):
            break
        grid = Grid.of(instance, schedule.value, int(min(max(ticks, least), most)))
        if (machines := _Machines(instance, grid)).cells <= cells:
            break
        part, cells = deadline.within(share * deadline.remaining), machines.cells
        progress = Progress(schedule, len(point), cells, part)
        point = progress.follow(ascend(machines, point, scale, step))
        bound = max(bound, machines.bound)
    return bound


def packing_kernel(instance: Instance) -> Kernel | None:
    """Returns the kernel, if it can add to the other bounds and is small enough."""
    cells = distinct_rows(instance)[0].size * least_ticks(instance)
    small = instance.num_jobs <= MAX_JOBS and cells <= MAX_CELLS
    return (
        KERNEL if small and (instance.has_families or instance.has_releases) else None
    )


class _Machines:
    """Called with prices, it gives the time to earn them, and keeps the best ``bound``.

    A family's setup of under a tick counts as zero, and its jobs as having no family.
    """

    def __init__(self, instance: Instance, grid: Grid) -> None:
        self.grid, self.copies, self.bound = grid, copies_of(instance), 0.0
        p, s, r = distinct_rows(instance)
        shared, whole = shares_setup(instance), instance.mode == "nonpreemptive"
        names, family = np.unique(instance.family[shared], return_inverse=True)
        setup = np.full((len(names), len(p)), grid.ticks + 1)
        np.minimum.at(setup, family, grid.whole(s).T[shared])
        chain = np.full(p.shape, len(names))
        chain[:, shared] = np.where(setup[family].T == 0, len(names), family)

        release, own = grid.whole(r - grid.origin), np.where(shared, 0, s)
        work = grid.whole(p + own if whole else p)
        own = grid.whole(np.zeros(p.shape) if whole else own)
        job = np.lexsort((release, chain))
        place = np.arange(p.shape[1]) + np.take_along_axis(chain, job, 1) + 1
        counts = [np.bincount(row, minlength=len(names) + 1) + 1 for row in chain]
        first = np.pad(np.cumsum(counts, axis=1), ((0, 0), (1, 0)))

        def by_place(table: Ints, fill: int = 0) -> Ints:
            placed = np.full((len(p), first[0, -1]), fill)
            np.put_along_axis(placed, place, np.take_along_axis(table, job, 1), 1)
            return placed

        jobs = by_place(np.broadcast_to(np.arange(p.shape[1]), p.shape), NONE)
        own, release = by_place(own), by_place(release)
        entrance = np.arange(len(p))[:, None], first[:, :-2]
        own[entrance] = np.maximum(setup.T, 1)
        release[entrance] = np.roll(release, -1, axis=1)[entrance]
        self.chains = Chains(jobs, first, by_place(work), own, release, whole)
        self.tables = _tables(len(p), grid.ticks, jobs.shape[1])
        self.cells = WORK_A_CELL * jobs.size * grid.ticks

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        price, grid = np.maximum(point, 0), self.grid
        needed = price.sum() * (1 - ROUNDING) / self.copies
        total, runs = np.zeros(grid.ticks + 1), np.zeros(len(price) + 1)
        enough = KERNEL(self.chains, price, needed, self.tables, total, runs)
        missing = 1 - self.copies * runs[:-1]

        # Whole jobs end at a tick. Pieces may end anywhere after the one before.
        proven = enough if self.chains.whole else max(enough - 1, 0)
        self.bound = max(self.bound, grid.origin + proven * grid.tick)
        time = np.interp(needed, total[: enough + 1], grid.times[: enough + 1])
        return float(time), np.where(point < 0, np.maximum(missing, 0), missing)
