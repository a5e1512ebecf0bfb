"""The Lagrangian bound of the time-indexed LP, and the starts that it favours.

Pay a price for each job that is started, in place of the rows "each job once". Each
machine then takes a cheapest path through time, on which a job may recur. The prices
plus those paths are a lower bound, and at the best prices the LP's value.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from splitmodel._language.start_table import StartTable
from splitmodel._problem import Floats, Ints, Schedule

ROUNDING = 1e-13  # The relative error of a sum.


class Priced(NamedTuple):
    """``missing`` is 1 less the number of times that the paths start each job."""

    bound: float
    prices: Floats
    missing: Floats
    paths: "Paths"


class Paths:
    """``shares`` spreads each order's cost over its jobs, with a sum of at most 1."""

    def __init__(
        self, table: StartTable, shares: Mapping[tuple[int, int], float]
    ) -> None:
        self.table, self.shares = table, dict(shares)
        self.cost = np.where(table.usable, 0, np.inf)
        for (order, job), share in shares.items():
            self.cost[:, :, job] += share * table.costs[order, job]

        intervals, machines, _ = self.cost.shape
        length = table.until - np.arange(intervals, dtype=np.int32)[:, None, None]
        # A start that blocks nothing is on no path, and no price may exceed its cost.
        self._highest = self.cost.min(axis=(0, 1), where=length == 0, initial=np.inf)
        self._stride = int(
            length.min(where=table.usable & (length > 0), initial=intervals)
        )
        self._least = self.cost.min(axis=1)
        self._column = np.arange(machines, dtype=np.int32)[:, None]
        self._head = table.until * np.int32(machines) + self._column

    def suggested(self, schedule: Schedule) -> Iterator[Floats]:
        """Yields guesses at the best prices, from a good schedule.

        A unit of a machine's time is worth about what it costs to delay all later work:
        its own, or that of the mean machine. A job's price is its cheapest start.
        """
        yield self._least.min(axis=0)
        table, starts = self.table, self.table.grid[:-1]
        if len(starts) == 1:
            return

        by_job, steps = schedule.job.argsort(), np.diff(starts)
        start, end = schedule.start[by_job], schedule.end[by_job]
        machine = schedule.machine[by_job] // table.copies
        at = np.searchsorted(starts[1:-1], start, "right")
        urgency = np.zeros(table.size.shape)  # What a machine pays for a job's delay.
        for (order, j), costs in table.costs.items():
            rise = costs[at[j] + 1, machine[j]] - costs[at[j], machine[j]]
            urgency[machine[j], j] += rise / steps[at[j]] / len(table.orders[order])

        left = (end - starts[:-1, None]) / np.maximum(end - start, steps.min())
        own = left.clip(0, 1) @ urgency.T * steps[:, None] / table.copies
        mean = np.broadcast_to(own.mean(axis=1, keepdims=True), own.shape)
        for rent in own, mean, mean / 2:
            so_far = np.pad(rent, ((1, 1), (0, 0))).cumsum(axis=0)
            paid = so_far.ravel()[self._head]
            paid += self.cost
            paid -= so_far[:-1, :, None]
            yield paid.min(axis=(0, 1))

    def at(self, prices: Floats) -> "Priced":
        prices = np.minimum(prices, self._highest)
        reduced = self._reduced(prices)
        rest = self._from_each_interval(reduced)
        terms = np.append(prices, self.table.copies * rest[0])
        started = np.bincount(self._jobs_on_paths(reduced, rest), minlength=len(prices))
        bound = terms.sum() - ROUNDING * abs(terms).sum()
        missing = 1 - self.table.copies * started
        return Priced(float(bound), prices, missing.astype(float), self)

    def regrets(self, prices: Floats) -> Floats:
        """Returns what it costs a machine to take each start, as far as any pays."""
        reduced = self._reduced(prices)
        rest, head = self._from_each_interval(reduced), self._head[: len(reduced)]
        before = np.zeros_like(rest)
        for block in self._blocks(len(reduced)):
            waited = before[max(block.start - 1, 0) : block.stop]
            np.minimum.accumulate(waited, out=waited)
            arrival = before[block, :, None] + reduced[block]
            np.minimum.at(before.ravel(), head[block].ravel(), arrival.ravel())
        reduced += (before[: len(reduced)] - rest[0])[:, :, None]
        reduced += rest.ravel()[head]
        return reduced

    def _reduced(self, prices: Floats) -> Floats:
        paying = np.flatnonzero((self._least <= prices).any(axis=1))
        return self.cost[: paying.max(initial=0) + 1] - prices

    def _blocks(self, intervals: int) -> Iterator[slice]:
        """Yields runs of intervals so short that no start ends in its own."""
        for first in range(0, intervals, self._stride):
            yield slice(first, min(first + self._stride, intervals))

    def _from_each_interval(self, reduced: Floats) -> Floats:
        """Returns the cost of a cheapest path from each [interval, machine] on."""
        rest = np.zeros((len(self.cost) + 1, len(self._column)))
        flat = rest.ravel()
        for block in reversed(list(self._blocks(len(reduced)))):
            rest[block] = (reduced[block] + flat.take(self._head[block])).min(axis=2)
            waiting = rest[block.start : block.stop + 1][::-1]
            np.minimum.accumulate(waiting, out=waiting)
        return rest

    def _jobs_on_paths(self, reduced: Floats, rest: Floats) -> Ints:
        jobs = []
        for i, costs in enumerate(rest.T.copy()):
            k = 0
            while costs[k] < 0:
                k = int(np.searchsorted(costs, costs[k], "right")) - 1  # It waits.
                until = self.table.until[k, i]
                via = np.where(until > k, reduced[k, i] + costs[until], np.inf)
                jobs.append(job := int(via.argmin()))
                k = until[job]
        return np.array(jobs, dtype=np.int64)
