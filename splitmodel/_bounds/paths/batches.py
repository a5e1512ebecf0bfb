"""Paths of batches in Smith's order, for weighted completion time without releases.

A batch is a run of one family, or of jobs that have none. Sorting it by Smith's rule
costs nothing, so a path takes each job at most once in a batch.

Without release dates, the rest of any real sequence costs a linear function of its
start. So bounds on it at two ticks give one at each time between, by interpolation,
and no time is rounded. For the same reason a piece of a job is a mixture of pieces of
two neighbouring ``SIZES``. Only the delay that it causes itself is not linear, but a
square, for which the sizes have values on tangents.
"""

from typing import NamedTuple

import numpy as np

from splitmodel._bounds.paths.relaxation import Grid, Onward, Paths, WholeJobs
from splitmodel._problem import (
    Floats,
    Instance,
    Ints,
    distinct_rows,
    ratio,
    shares_setup,
)
from splitmodel._support.kernels import Kernel, helper

SKIP = STOP = -1
TANGENTS = np.array([0, 0.2, 0.5, 1, 1])  # Neighbours meet at a size.
SIZES, SQUARES = (TANGENTS[:-1] + TANGENTS[1:]) / 2, TANGENTS[:-1] * TANGENTS[1:]


class Chains(NamedTuple):
    """Each machine's places: a chain of jobs and an exit for each family.

    The last chain holds the jobs without a family. Times are in ticks.
    """

    job: Ints  # [machine, place]
    first: Ints  # [machine, chain]: its first place. One more entry ends the last.
    setup: Floats  # [machine, family]: at least a tick.
    length: Floats  # [machine, job]
    size: Floats
    own: (
        Floats  # [machine, job, size]: size × the time from its start to the job's end.
    )


class Tables(NamedTuple):
    """Indexed [tick, place]. A ``choice`` is a size, or at an exit the next chain."""

    cost: Floats
    choice: Ints
    flow: Floats


@helper
def _between(cost: Floats, time: float, place: int) -> float:
    if time >= len(cost) - 1:
        return 0.0
    tick = int(time)
    return cost[tick, place] + (time - tick) * (
        cost[tick + 1, place] - cost[tick, place]
    )


@helper
def _send(flow: Floats, time: float, place: int, amount: float) -> None:
    if time < len(flow) - 1:
        tick = int(time)
        flow[tick, place] += amount * (1 - (time - tick))
        flow[tick + 1, place] += amount * (time - tick)


@helper
def _label(chains: Chains, i: int, weight: Floats, price: Floats, at: Tables) -> None:
    """Works back from the horizon. No batch follows one of its own family."""
    first, free = chains.first, chains.setup.shape[1]
    has_free = first[i, free + 1] - first[i, free] > 1
    for t in range(len(at.cost) - 2, -1, -1):
        least, second, best, other = 0.0, 0.0, STOP, STOP
        for f in range(free):
            cost = _between(at.cost, t + chains.setup[i, f], first[i, f])
            if cost < least:
                least, second, best, other = cost, least, f, best
            elif cost < second:
                second, other = cost, f

        for f in range(free, -1, -1):
            cost, choice = (second, other) if f == best else (least, best)
            if has_free and f != free:
                cost, choice = at.cost[t, first[i, free]], free
            last = first[i, f + 1] - 1
            at.cost[t, last], at.choice[t, last] = cost, choice

            for place in range(last - 1, first[i, f] - 1, -1):
                j, choice = chains.job[i, place], SKIP
                loss = weight[j] * t - price[j]
                for k in range(len(chains.size) if loss < 0 else 0):
                    taken = chains.size[k] * loss + weight[j] * chains.own[i, j, k]
                    if taken >= 0:
                        break
                    end = t + chains.size[k] * chains.length[i, j]
                    taken += _between(at.cost, end, place + 1)
                    if taken < cost:
                        cost, choice = taken, k
                at.cost[t, place], at.choice[t, place] = cost, choice


@helper
def _follow(chains: Chains, i: int, at: Tables, runs: Floats, ends: Floats) -> None:
    """Sends a unit of flow along the choices. It parts wherever costs were mixed."""
    first, free = chains.first, chains.setup.shape[1]
    at.flow[0, first[i, free]] = 1.0
    for t in range(len(at.cost) - 1):
        for place in range(first[i, free + 1]):
            flow, j, k = at.flow[t, place], chains.job[i, place], at.choice[t, place]
            if flow == 0:
                continue
            at.flow[t, place] = 0.0
            if j >= 0 and k == SKIP:
                at.flow[t, place + 1] += flow
            elif j >= 0:
                runs[j] += flow * chains.size[k]
                ends[j] += flow * (chains.size[k] * t + chains.own[i, j, k])
                _send(
                    at.flow, t + chains.size[k] * chains.length[i, j], place + 1, flow
                )
            elif k == free:
                at.flow[t, first[i, free]] += flow
            elif k != STOP:
                _send(at.flow, t + chains.setup[i, k], first[i, k], flow)


def cheapest_batches(
    chains: Chains,
    rows: Ints,
    weight: Floats,
    price: Floats,
    at: Tables,
    runs: Floats,
    ends: Floats,
) -> float:
    """Returns the cost of some machines' paths, and adds to ``runs`` and ``ends``."""
    total = 0.0
    for i in rows:
        _label(chains, i, weight, price, at)
        _follow(chains, i, at, runs, ends)
        total += at.cost[0, chains.first[i, -2]]
    return total


def _tables(ticks: int, places: int) -> Tables:
    shape = ticks + 1, places
    return Tables(np.zeros(shape), np.zeros(shape, np.int64), np.zeros(shape))


def _example() -> tuple[object, ...]:
    places, table, row = np.zeros((1, 1), np.int64), np.eye(1), np.zeros(1)
    chains = Chains(places, places, table, table, row, np.zeros((1, 1, 1)))
    return chains, np.arange(1), row, row, _tables(1, 1), row, row


class Batches(WholeJobs):
    """A setup of under a tick counts as zero, and its family's jobs as having none.

    Where jobs are cut, a piece pays its part of a setup that is not shared. A
    split job ends no earlier than its pieces do on average. A preempted one ends after
    its mean busy time by at least half its time on the fastest machine.
    """

    kernel = Kernel(cheapest_batches, _example)

    def __init__(self, instance: Instance, horizon: float, ticks: int) -> None:
        super().__init__(instance)
        p, s, _ = distinct_rows(instance)
        _, self.tick, ticks = Grid.of(instance, horizon, ticks)
        shared = shares_setup(instance)
        names, family = np.unique(instance.family[shared], return_inverse=True)
        setup = np.full((len(names), self.rows), np.inf)
        np.minimum.at(setup, family, s.T[shared] / self.tick)

        self.chain = np.full(p.shape, len(names))
        self.chain[:, shared] = np.where(setup[family].T < 1, len(names), family)
        self.unsorted = (shared & (self.chain == len(names))).any(axis=1)
        counts = [np.bincount(row, minlength=len(names) + 1) + 1 for row in self.chain]
        first = np.pad(np.cumsum(counts, axis=1), ((0, 0), (1, 0)))

        length = np.where(shared, p, p + s) / self.tick
        size, own = _pieces(instance, length, p.min(axis=0) / self.tick)
        job = np.full((self.rows, first[0, -1]), -1)
        setup, length, own = map(np.ascontiguousarray, (setup.T.clip(1), length, own))
        self.chains = Chains(job, first, setup, length, size, own)
        self.tables, self._share = _tables(ticks, first[0, -1]), np.empty(0)

        self.slope = self.orders.weight[self.orders.order] * self.tick
        self.ceiling = self.slope * ticks
        self.cells = job.size * ticks * (1 + len(size))

    def paths(self, price: Floats, share: Floats) -> Paths:
        return self._paths(np.arange(self.rows), price, share)

    def onward(self, row: int, price: Floats) -> Onward:
        total = self._paths(np.array([row]), price, np.ones(len(self.slope))).cost
        places = np.flatnonzero(self.chains.job[row] >= 0)
        place, chain = places[np.argsort(self.chains.job[row, places])], self.chain[row]
        may_follow = (chain[:, None] != chain) | (place[:, None] < place)
        following, free = place + 1, self.chains.first[row, -2]
        if self.unsorted[row]:  # The last chain then mixes several real batches.
            following = np.minimum(following, free)
            may_follow |= place >= free
        table = self.tables.cost[:, following]

        def rest(last: Ints, end: Floats) -> Floats:
            time = np.minimum(end / self.tick, len(table) - 1)
            tick = np.minimum(time.astype(np.int64), len(table) - 2)
            early, late = table[tick, last], table[tick + 1, last]
            return early + (time - tick) * (late - early)

        return Onward(total, rest, may_follow)

    def _paths(self, rows: Ints, price: Floats, share: Floats) -> Paths:
        if not np.array_equal(share, self._share):
            self._sort(share)
        runs, ends = np.zeros((2, len(price)))
        arguments = self.chains, rows, self._weight, price, self.tables, runs, ends
        cost = self.kernel(*arguments)
        return Paths(cost, runs, self.slope * ends[self.orders.job])

    def _sort(self, share: Floats) -> None:
        self._share, self._weight = share, self.orders.per_job(share * self.slope)
        job = np.lexsort((ratio(self.chains.length, self._weight), self.chain))
        exits_before = np.take_along_axis(self.chain, job, 1)
        place = np.arange(job.shape[1]) + exits_before
        np.put_along_axis(self.chains.job, place, job, 1)


def _pieces(
    instance: Instance, length: Floats, fastest: Floats
) -> tuple[Floats, Floats]:
    """Returns ``size`` and ``own`` for the chains. A barred pair's piece never pays."""
    barred = np.isinf(length)[..., None]
    size, length = SIZES, np.where(barred, 0, length[..., None])
    if instance.mode == "nonpreemptive":
        size, own = np.ones(1), length
    elif instance.mode == "split":
        own = length * SQUARES
    else:
        own = (length * SQUARES + fastest[:, None] * SIZES) / 2
    return size, np.where(barred, np.inf, own)
