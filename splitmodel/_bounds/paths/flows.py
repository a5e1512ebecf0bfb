"""Paths that do any amount of any job at each tick, for jobs that may be cut.

A job costs no less than it would on average at the moments when it is served. So a
machine that is set up for a family serves, at each tick, the released member that earns
most for its time. All that is left to choose is when to change the family.

Costs are taken at the start of each tick, and setups and release dates are rounded
down. The changes are then best made at whole ticks, as they keep to differences of
whole numbers at a linear cost. A job shorter than a tick is left out, and its price is
kept down to its cost on being released, so that it earns nothing.
"""

from typing import NamedTuple

import numpy as np

from splitmodel._bounds.paths.relaxation import (
    LINEAR,
    CostTable,
    Grid,
    Paths,
    Relaxation,
)
from splitmodel._problem import Floats, Instance, Ints, batches, distinct_rows
from splitmodel._support.kernels import Kernel, helper

NONE = -1


class Rates(NamedTuple):
    """Tables are [machine, job] or [machine, batch], and times are ticks."""

    rate: Floats  # The part of a job that a tick does.
    release: Ints
    batch: Ints  # Of each job.
    setup: Ints
    opening: Ints  # A setup waits for the release of one of its jobs.


class Tables(NamedTuple):
    """The least cost from each tick, for a machine set up for a batch or for none."""

    staying: Floats  # [tick, batch], if it keeps to the batch for this tick.
    job: Ints  # [tick, batch]: what it then serves.
    changing: Floats  # [tick]
    batch: Ints  # [tick]: the one whose setup it then starts.


@helper
def _label(rates: Rates, i: int, cost: Floats, price: Floats, at: Tables) -> None:
    horizon, count = len(at.changing) - 1, at.staying.shape[1]
    for t in range(horizon - 1, -1, -1):
        for f in range(count):
            at.staying[t, f], at.job[t, f] = 0.0, NONE
        for j in range(len(price)):
            loss, f = (cost[j, t] - price[j]) * rates.rate[i, j], rates.batch[j]
            if loss < at.staying[t, f] and t >= rates.release[i, j]:
                at.staying[t, f], at.job[t, f] = loss, j

        at.changing[t], at.batch[t] = at.changing[t + 1], NONE
        for f in range(count):
            at.staying[t, f] += min(at.staying[t + 1, f], at.changing[t + 1])
            ready = min(t + rates.setup[i, f], horizon)
            if t >= rates.opening[i, f] and at.staying[ready, f] < at.changing[t]:
                at.changing[t], at.batch[t] = at.staying[ready, f], f


def cheapest_flows(
    rates: Rates, cost: Floats, price: Floats, at: Tables, runs: Floats
) -> float:
    """Returns the cost of the machines' paths, and adds what they serve to ``runs``."""
    total, horizon = 0.0, len(at.changing) - 1
    for i in range(len(rates.rate)):
        _label(rates, i, cost, price, at)
        total += at.changing[0]

        t, f = 0, NONE
        while t < horizon:
            if f == NONE or at.changing[t] < at.staying[t, f]:
                f = at.batch[t]
                t += 0 if f == NONE else rates.setup[i, f]
            j = NONE if f == NONE else at.job[t, f]
            if j != NONE:
                runs[j, t] += rates.rate[i, j]
            t += 1
    return total


def _tables(ticks: int, count: int) -> Tables:
    table, column = np.zeros((ticks + 1, count)), np.zeros(ticks + 1)
    return Tables(table, table.astype(np.int64), column, column.astype(np.int64))


def _example() -> tuple[object, ...]:
    ticks, table = np.ones((1, 1), np.int64), np.eye(2)
    rates = Rates(table, ticks, np.arange(1), ticks, ticks)
    return rates, table, np.zeros(1), _tables(1, 1), table


class Flows(Relaxation):
    """For weighted completion time, a job's cost also counts a tail.

    It ends after its mean moment by at least half the time that it needs at full speed.
    """

    kernel = Kernel(cheapest_flows, _example)

    def __init__(self, instance: Instance, horizon: float, ticks: int) -> None:
        super().__init__(instance)
        grid = Grid.of(instance, horizon, ticks)
        self.costs = CostTable(instance, self.orders, grid.times)
        if LINEAR.supports(instance):  # The earliest end would then count twice.
            ends = grid.times + _tail(instance)[self.orders.job, None]
            self.costs.of_membership = (
                self.orders.weight[self.orders.order, None] * ends
            )

        p, s, r = distinct_rows(instance)
        short, release = p < grid.tick, grid.count(r - grid.origin)
        batch = np.unique(batches(instance), return_inverse=True)[1]
        setup, opening = np.full((2, self.rows, batch.max() + 1), grid.ticks)
        np.minimum.at(setup.T, batch, grid.count(s).T)
        np.minimum.at(opening.T, batch, release.T)
        rate = np.ascontiguousarray(grid.tick / np.where(short, np.inf, p))
        self.rates = Rates(rate, release, batch, setup, opening)
        self.tables = _tables(grid.ticks, batch.max() + 1)

        self.ceiling = self.costs.at(np.where(short, release, grid.ticks))
        self.cells = (p.size + setup.size) * grid.ticks

    def paths(self, price: Floats, share: Floats) -> Paths:
        cost = self.costs.of_jobs(share)
        runs = np.zeros(cost.shape)
        total = self.kernel(self.rates, cost, price, self.tables, runs)
        return self.costs.paths(total, runs)


def _tail(instance: Instance) -> Floats:
    with np.errstate(divide="ignore", over="ignore"):
        speed = 1 / distinct_rows(instance)[0]
    if instance.mode != "split":
        return 0.5 / speed.max(axis=0)
    return 0.5 / (speed.sum(axis=0) * instance.num_machines / len(speed))
