"""Moves and swaps of whole jobs, where Smith's rule sequences each machine."""

from dataclasses import replace

import numpy as np

from splitmodel._heuristics.completion.permutation import FIXED_LENGTHS
from splitmodel._heuristics.plan import Plan
from splitmodel._problem import Floats, Instance, Ints, OrderTable, distinct_rows, ratio
from splitmodel._solvers import Deadline

WINDOW = 120  # The jobs, and the spare lanes, that one search may change.


def smith_applies(instance: Instance, orders: OrderTable) -> bool:
    """Whether, for whole jobs, only the choice of machines is hard."""
    return orders.single and FIXED_LENGTHS.supports(instance)


def reassign(
    plan: Plan, weight: Floats, steps: int, rng: np.random.Generator, deadline: Deadline
) -> Plan:
    """Runs tabu searches, each over some jobs that end at about the same time.

    A job that is cut first moves whole to the lane of its largest piece.
    """
    p, s, _ = distinct_rows(plan.instance)
    m, n = len(plan.lanes), plan.instance.num_jobs
    length = np.broadcast_to(p + s, (m, n))
    by_size = np.lexsort((plan.fraction, plan.job))
    lane = plan.lane[by_size[np.diff(plan.job[by_size], append=n) != 0]]
    in_turn = plan.job[np.sort(np.unique(plan.job, return_index=True)[1])]

    each = int(np.clip(steps * WINDOW // (4 * n), 30, 1000))
    for _ in range(max(1, steps // each)):
        if deadline.expired:
            break
        low = np.clip(rng.integers(n) - WINDOW // 2, 0, max(0, n - WINDOW))
        jobs = in_turn[low : low + WINDOW]
        lanes = np.union1d(lane[jobs], rng.permutation(m)[:WINDOW])
        search = _TabuSearch(length, weight, lane, jobs, lanes)
        lane[jobs] = lanes[search.run(each, rng, deadline)]

    job = np.argsort(ratio(length[lane, np.arange(n)], weight), kind="stable")
    return replace(plan, lane=lane[job], job=job, fraction=np.ones(n))


class _TabuSearch:
    """Some jobs on some lanes, with all other jobs fixed.

    Two jobs on one lane cost min(w_j·p_k, w_k·p_j) beyond their own lengths.
    ``cost[i, j]`` is what job j adds on lane i, and ``mutual[j, k]`` is what j and
    k cost together on the lane of j.
    """

    def __init__(
        self, length: Floats, weight: Floats, lane: Ints, jobs: Ints, lanes: Ints
    ) -> None:
        own = length[np.ix_(lanes, jobs)]
        self.length, self.weight = np.where(np.isfinite(own), own, 0), weight[jobs]
        self.lane = np.searchsorted(lanes, lane[jobs])
        self.cost = np.where(np.isfinite(own), self.length * self.weight, np.inf)

        fixed = lane.copy()
        fixed[jobs] = -1
        for row, i in enumerate(lanes):
            if len(there := np.flatnonzero(fixed == i)):
                self.cost[row] += self._cost_with(row, length[i, there], weight[there])

        self.mutual = np.array([self._mutual(j, i) for j, i in enumerate(self.lane)])
        np.add.at(self.cost, self.lane, self.mutual)

    def run(self, steps: int, rng: np.random.Generator, deadline: Deadline) -> Ints:
        """Takes the best move or swap, good or bad. Returns the best lanes it saw.

        For a while, a job may not return to a lane that it left.
        """
        n = len(self.lane)
        every, best, above = np.arange(n), self.lane.copy(), 0.0
        banned = np.zeros(self.cost.shape, dtype=np.int64)
        tenures = rng.integers(2, 4 + rng.integers(2 + n // 2), (steps, 2))
        for step in range(steps):
            if deadline.expired:
                break
            move = self.cost - self.cost[self.lane, every]
            move[banned > step] = np.inf
            move[self.lane, every] = np.inf
            half = move[self.lane] - self.mutual
            swap = half + half.T

            i, j = divmod(int(move.argmin()), n)
            a, b = divmod(int(swap.argmin()), n)
            change, changes = move[i, j], [(j, i)]
            if swap[a, b] < change:
                change, changes = swap[a, b], [(a, self.lane[b]), (b, self.lane[a])]
            if change == np.inf:
                continue

            for (job, target), tenure in zip(changes, tenures[step], strict=False):
                banned[self.lane[job], job] = step + tenure
                self._move(job, target)
            if (above := above + change) < 0:
                best, above = self.lane.copy(), 0.0
        return best

    def _move(self, job: int, lane: int) -> None:
        self.cost[self.lane[job]] -= self.mutual[job]
        self.lane[job], self.mutual[job] = lane, self._mutual(job, lane)
        self.cost[lane] += self.mutual[job]

    def _mutual(self, job: int, lane: int) -> Floats:
        length = self.length[lane]
        mutual = np.minimum(self.weight[job] * length, self.weight * length[job])
        mutual[job] = 0
        return mutual

    def _cost_with(self, lane: int, length: Floats, weight: Floats) -> Floats:
        """Returns what each job costs together with some fixed jobs on a lane."""
        key = ratio(length, weight)
        order = np.argsort(key)
        ahead = np.append(0, length[order].cumsum())
        behind = np.append(weight[order][::-1].cumsum()[::-1], 0)
        place = np.searchsorted(key[order], ratio(self.length[lane], self.weight))
        return self.weight * ahead[place] + self.length[lane] * behind[place]
