"""Paths of whole jobs, for any sum of costs, with release dates and families.

A job may recur on a path, though not twice in a row. Times are rounded down to ticks,
so each job ends no later than it really does. Leaving a job out of a real sequence
delays no other, unless it sets up for a job that is not yet released. So paths need
only the jobs that earn more than they cost, and those that set up in that way.

A job shorter than a tick would let a path go in circles. It is left out too, and its
price is kept down to its cost on being released, so that it earns nothing.
"""

from typing import NamedTuple

import numpy as np

from splitmodel._bounds.paths.relaxation import (
    CostTable,
    Grid,
    Onward,
    Paths,
    WholeJobs,
)
from splitmodel._problem import Floats, Instance, Ints, distinct_rows, shares_setup
from splitmodel._support.kernels import Kernel, helper

NONE = -1


class Jobs(NamedTuple):
    """Ticks as [machine, job]. ``family`` is ``NONE`` where no setup is shared."""

    work: Ints
    setup: Ints
    release: Ints
    family: Ints
    early_setups: bool  # Whether a job may be worth running for its setup alone.


class Labels(NamedTuple):
    """The two cheapest ways on from each tick that differ in their first job.

    Tables are [tick, family, rank]. A family's ways skip the first setup. Those in the
    last place, of ``NONE``, pay it.
    """

    cost: Floats
    job: Ints
    end: Ints


@helper
def _rank(labels: Labels, tick: int, family: int, last: int) -> int:
    return 1 if labels.job[tick, family, 0] == last else 0


@helper
def _onward(labels: Labels, tick: int, family: int, last: int) -> float:
    """Returns the least cost after the job ``last`` has ended."""
    cost = labels.cost[tick, NONE, _rank(labels, tick, NONE, last)]
    if family == NONE:
        return cost
    return min(cost, labels.cost[tick, family, _rank(labels, tick, family, last)])


@helper
def _offer(
    labels: Labels, tick: int, family: int, cost: float, job: int, end: int
) -> None:
    if cost >= labels.cost[tick, family, 1]:
        return
    rank = 0 if cost < labels.cost[tick, family, 0] else 1
    if labels.job[tick, family, 0] == job:
        if rank == 1:
            return
    elif rank == 0:
        labels.cost[tick, family, 1] = labels.cost[tick, family, 0]
        labels.job[tick, family, 1] = labels.job[tick, family, 0]
        labels.end[tick, family, 1] = labels.end[tick, family, 0]
    labels.cost[tick, family, rank] = cost
    labels.job[tick, family, rank], labels.end[tick, family, rank] = job, end


@helper
def _label(jobs: Jobs, i: int, cost: Floats, price: Floats, labels: Labels) -> None:
    """Works back from the horizon, where all labels say to stop."""
    horizon = len(labels.cost) - 1
    for t in range(horizon - 1, -1, -1):
        for f in range(labels.cost.shape[1]):  # The machine may wait.
            for rank in range(2):
                labels.cost[t, f, rank] = labels.cost[t + 1, f, rank]
                labels.job[t, f, rank] = labels.job[t + 1, f, rank]
                labels.end[t, f, rank] = labels.end[t + 1, f, rank]

        for j in range(len(price)):
            end, f = t + jobs.work[i, j], jobs.family[j]
            if t < jobs.release[i, j] or end > horizon:
                continue
            if f != NONE and end > t and cost[j, end] < price[j]:
                onward = _onward(labels, end, f, j)
                _offer(labels, t, f, cost[j, end] - price[j] + onward, j, end)

            end += jobs.setup[i, j]
            sets_up = jobs.early_setups and f != NONE
            if t < end <= horizon and (sets_up or cost[j, end] < price[j]):
                onward = _onward(labels, end, f, j)
                _offer(labels, t, NONE, cost[j, end] - price[j] + onward, j, end)


def cheapest_sequences(
    jobs: Jobs, rows: Ints, cost: Floats, price: Floats, labels: Labels, runs: Floats
) -> float:
    """Returns the cost of some machines' paths, and counts their ends in ``runs``."""
    total = 0.0
    for i in rows:
        _label(jobs, i, cost, price, labels)
        total += labels.cost[0, NONE, 0]

        job, t = labels.job[0, NONE, 0], labels.end[0, NONE, 0]
        while job != NONE:
            runs[job, t] += 1
            f, rank = NONE, _rank(labels, t, NONE, job)
            if _onward(labels, t, jobs.family[job], job) < labels.cost[t, NONE, rank]:
                f = jobs.family[job]
                rank = _rank(labels, t, f, job)
            job, t = labels.job[t, f, rank], labels.end[t, f, rank]
    return total


def _labels(ticks: int, families: int) -> Labels:
    shape = ticks + 1, families + 1, 2
    return Labels(np.zeros(shape), np.full(shape, NONE), np.zeros(shape, np.int64))


def _example() -> tuple[object, ...]:
    ticks, one, table = np.ones((1, 1), np.int64), np.zeros(1, np.int64), np.eye(2)
    jobs = Jobs(ticks, ticks, ticks, one, True)
    return jobs, one, table, np.zeros(1), _labels(1, 1), table


class Sequences(WholeJobs):
    kernel = Kernel(cheapest_sequences, _example)

    def __init__(self, instance: Instance, horizon: float, ticks: int) -> None:
        super().__init__(instance)
        self.grid = grid = Grid.of(instance, horizon, ticks)
        self.costs = CostTable(instance, self.orders, grid.times)

        p, s, r = distinct_rows(instance)
        shared = shares_setup(instance)
        p, s = np.where(shared, p, p + s), np.where(shared, s, 0)
        work, setup, release = (grid.whole(x) for x in (p, s, r - grid.origin))
        names, family = np.unique(instance.family[shared], return_inverse=True)
        families = np.full(instance.num_jobs, NONE)
        families[shared] = family
        self.jobs = Jobs(work, setup, release, families, instance.has_releases)
        self.labels = _labels(grid.ticks, len(names))

        self.ceiling = self.costs.at(np.where(work == 0, release, grid.ticks))
        self.cells = (p.size + 2 * self.rows * int(shared.sum())) * grid.ticks

    def paths(self, price: Floats, share: Floats) -> Paths:
        cost = self.costs.of_jobs(share)
        runs, rows = np.zeros(cost.shape), np.arange(self.rows)
        total = self.kernel(self.jobs, rows, cost, price, self.labels, runs)
        return self.costs.paths(total, runs)

    def onward(self, row: int, price: Floats) -> Onward:
        cost, labels = self.costs.of_jobs(np.ones(len(self.ceiling))), self.labels
        runs, job = np.zeros(cost.shape), np.arange(len(price))
        total = self.kernel(self.jobs, np.array([row]), cost, price, labels, runs)

        def after(family: Ints) -> Floats:
            first, second = np.moveaxis(labels.cost[:, family], 2, 0)
            return np.where(labels.job[:, family, 0] == job, second, first)

        table = np.minimum(after(self.jobs.family), after(np.full_like(job, NONE)))

        def rest(last: Ints, end: Floats) -> Floats:
            tick = self.grid.whole(end - self.grid.origin)
            return table[np.minimum(tick, self.grid.ticks), last]

        return Onward(total, rest, job[:, None] != job)
