"""The work on some of the lanes, as a problem of its own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from splitmodel._heuristics.completion.lists import decoding, moves
from splitmodel._heuristics.plan import Plan, sets_up_early
from splitmodel._problem import Floats, Ints, OrderTable, batches, distinct_rows

CUTTING = {
    "nonpreemptive": decoding.WHOLE,
    "preemptive": decoding.IN_TURN,
    "split": decoding.AT_ONCE,
}


class Pieces(NamedTuple):
    lane: Ints
    job: Ints
    fraction: Floats
    end: Floats

    @classmethod
    def of(cls, plan: Plan) -> "Pieces":
        return cls(plan.lane, plan.job, plan.fraction, plan.ends())


class Part:
    """The pieces on some lanes as a list. All other pieces keep their times.

    Jobs and lanes are numbered anew, and each job shrinks to its ``amount`` here.
    """

    def __init__(
        self, plan: Plan, orders: OrderTable, pieces: Pieces, lanes: Ints
    ) -> None:
        here = np.isin(pieces.lane, lanes)
        inside = here & (pieces.fraction > 0)  # Decoding makes the early setups anew.
        self.lanes, self.outside = lanes, Pieces._make(c[~here] for c in pieces)
        self.jobs, job = np.unique(pieces.job[inside], return_inverse=True)
        self.amount = np.bincount(job, pieces.fraction[inside])
        self.shop = self._shop(plan, orders)
        self.order = orders.first(np.arange(len(orders), dtype=float))[self.jobs]

        done = np.zeros(len(self.jobs))
        np.maximum.at(done, job, pieces.end[inside])
        self.value = decoding.total(self.shop, done)
        lane = np.searchsorted(lanes, pieces.lane[inside])
        self.rows = self._rows(job, lane, done)

    def scratch(self) -> decoding.Scratch:
        m, (n, width) = len(self.lanes), self.rows.shape
        free, last = np.zeros(m), np.zeros(m, dtype=np.int64)
        (left, done), (ready, length, share) = np.zeros((2, n)), np.zeros((3, width))
        pieces = np.zeros((3 * n * width, 4))
        return decoding.Scratch(free, last, left, done, ready, length, share, pieces)

    def menu(self, kinds: Sequence[int]) -> moves.Menu:
        length = self.shop.processing + self.shop.setup
        if length.shape[1] == 1:
            length = np.zeros((1, len(self.lanes)))
        order = np.where(np.isfinite(self.order), self.order, -1).astype(np.int64)
        by_speed = np.ascontiguousarray(length.argsort(axis=1))
        return moves.Menu(np.array(kinds), by_speed, np.isfinite(length).sum(1), order)

    def merged(self, decoded: Floats) -> Pieces:
        """Returns all pieces, with those of a decoded list in place of the old."""
        lane, job = decoded[:, :2].T.astype(np.int64)
        fraction = decoded[:, 2] * self.amount[job]
        new = self.lanes[lane], self.jobs[job], fraction, decoded[:, 3]
        return Pieces._make(map(np.concatenate, zip(self.outside, new, strict=True)))

    def _shop(self, plan: Plan, orders: OrderTable) -> decoding.Shop:
        instance, jobs = plan.instance, self.jobs
        machines = np.array([0]) if instance.identical else self.lanes
        p, s, r = (
            table[np.ix_(machines, jobs)].T.copy() for table in distinct_rows(instance)
        )

        elsewhere = np.zeros(instance.num_jobs)
        np.maximum.at(elsewhere, self.outside.job, self.outside.end)
        here = np.isin(orders.job, jobs)
        touched, starts = np.unique(orders.order[here], return_index=True)
        return decoding.Shop(
            cutting=CUTTING[instance.mode],
            fills=instance.has_releases and instance.mode != "nonpreemptive",
            processing=p * self.amount[:, None],
            setup=s,
            release=r,
            speed=plan.lanes.width[self.lanes].astype(float),
            batch=batches(instance)[jobs],
            weight=orders.weight[touched],
            floor=orders.latest(elsewhere)[touched],
            starts=np.append(starts, here.sum()),
            members=np.searchsorted(jobs, orders.job[here]),
            sets_up_early=sets_up_early(instance),
        )

    def _rows(self, job: Ints, lane: Ints, done: Floats) -> Ints:
        """Lists the jobs by completion, with room for each to use more lanes."""
        n, m = len(self.jobs), len(self.lanes)
        job, lane = np.divmod(np.unique(job * m + lane), m)
        count = np.bincount(job)
        room = (0, 2, 2 + count.max())[self.shop.cutting]
        rows = np.full((n, 1 + min(m, count.max() + room)), -1)
        rows[:, 0] = np.arange(n)
        rows[job, 1 + np.arange(len(job)) - (count.cumsum() - count)[job]] = lane
        return rows[np.argsort(done, kind="stable")]
