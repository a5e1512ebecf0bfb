"""The Lagrangian bound of the time-indexed LP, and the starts that it favours.

Pay a price for each job that is started, in place of the rows "each job once". Each
machine then takes a cheapest path through time, on which a job may recur. The prices
plus those paths are a lower bound, and at the best prices the LP's value.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from splitmodel._language.start_table import StartTable
from splitmodel._problem import Floats, Ints, Schedule

ROUNDING = 1e-13  # The relative error of a sum.


class Paths:
    """``shares`` spreads each order's cost over its jobs, with a sum of at most 1."""

    def __init__(
        self, table: StartTable, shares: Mapping[tuple[int, int], float]
    ) -> None:
        self.table = table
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

    def capped(self, prices: Floats) -> Floats:
        return np.minimum(prices, self._highest)

    def suggested(self, schedule: Schedule, scale: float) -> Floats:
        """Returns prices near the best ones, if the schedule is good.

        A unit of a machine's time is worth about what it costs to delay all later work.
        A job is priced at its cheapest start, with ``scale`` times that rent.
        """
        table = self.table
        starts = table.grid[:-1]
        if len(starts) == 1:
            return self.capped(self._least[0])
        urgency = np.zeros(table.size.shape[1])
        by_job = schedule.job.argsort()
        at = np.searchsorted(starts[1:-1], schedule.start[by_job], "right")
        machine = schedule.machine[by_job] // table.copies
        for (order, j), costs in table.costs.items():
            rise = costs[at[j] + 1, machine[j]] - costs[at[j], machine[j]]
            urgency[j] += rise / len(table.orders[order])
        urgency /= np.diff(starts)[at]

        length = np.maximum(schedule.end - schedule.start, np.diff(starts).min())
        left = ((schedule.end - starts[:-1, None]) / length).clip(0, 1)
        rate = scale * left @ urgency[schedule.job] / table.instance.num_machines
        rent = np.concatenate([[0], rate * np.diff(starts), [0]]).cumsum()
        paid = rent[table.until]
        paid += self.cost
        paid -= rent[:-1, None, None]
        return paid.min(axis=(0, 1))

    def bound(self, prices: Floats) -> tuple[float, Floats]:
        """Returns the bound of capped prices, and how often each job is started."""
        reduced = self._reduced(prices)
        rest = self._from_each_interval(reduced)
        terms = np.append(prices, self.table.copies * rest[0])
        started = np.bincount(self._jobs_on_paths(reduced, rest), minlength=len(prices))
        bound = terms.sum() - ROUNDING * abs(terms).sum()
        return float(bound), self.table.copies * started.astype(float)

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
