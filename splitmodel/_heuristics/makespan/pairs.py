"""The makespan MILP on a chosen set of machine–job pairs."""

import numpy as np
from scipy import sparse

from splitmodel._bounds.prices import Prices
from splitmodel._exact.milp import polish
from splitmodel._heuristics.completion.fractions import pick
from splitmodel._problem import (
    Assignment,
    Bools,
    Floats,
    Instance,
    Ints,
    Schedule,
    batches,
    integral_optimum,
)
from splitmodel._solvers import Context, Program, Solution

MAX_PAIRS = 1_000_000
MARGIN = 1e-4  # The model covers schedules this much longer than the known one.


def can_model(instance: Instance) -> bool:
    """Whether the order on a machine is given, and the instance is not too large."""
    small = instance.num_jobs <= 5000 and instance.allowed.size <= MAX_PAIRS
    return small and not (instance.has_families and instance.has_releases)


def support(schedule: Schedule) -> Bools:
    """Tells which [machine, job] pairs a schedule uses."""
    used, schedule = (
        np.zeros(schedule.instance.allowed.shape, bool),
        schedule.expanded(),
    )
    used[schedule.machine, schedule.job] = True
    return used


def possible(schedule: Schedule, prices: Prices) -> Bools:
    """Returns pairs that include all those of each schedule that is no longer.

    A whole job cannot take a pair whose reduced cost exceeds all the spare time.
    """
    instance = schedule.instance
    pairs = np.isfinite(prices.reduced)
    if instance.objective != "makespan":
        return instance.allowed.copy()
    if instance.mode == "nonpreemptive":
        spare = schedule.value * (1 + 1e-9) - prices.level
        pairs &= prices.reduced <= spare * instance.num_machines
    return pairs | support(schedule)


def cheapest(
    schedule: Schedule, prices: Prices, extra: int, rng: np.random.Generator
) -> Bools:
    """Returns the schedule's pairs, and some more of least reduced cost."""
    pairs, shape = support(schedule), schedule.instance.allowed.shape
    cost = (prices.reduced + 1e-9 * schedule.makespan) * rng.uniform(0.8, 1.2, shape)
    cost[pairs | ~possible(schedule, prices)] = np.inf
    chosen = np.argsort(cost, axis=None)[:extra]
    pairs.flat[chosen[np.isfinite(cost.flat[chosen])]] = True
    return pairs


def solve_on(
    pairs: Bools, start: Schedule, context: Context
) -> tuple[Schedule, Solution]:
    """Seeks the best schedule on some pairs, which include those of the start.

    Jobs stay whole in preemptive mode.
    """
    if start.value == 0 or context.deadline.expired:
        return start, Solution("stopped")

    model = _Model(start.instance, pairs, start.value * (1 + MARGIN))
    if len(np.unique(model.job)) < start.instance.num_jobs:
        return start, Solution("stopped")  # A preempted job fits nowhere as a whole.

    program = model.program()
    found = context.solve(program, model.point(start))
    if found.values is None or found.objective >= start.value * (1 - 1e-9):
        return start, found
    return model.schedule(polish(program, found.values, context)), found


class _Model:
    """The columns are fractions, setups, the time from each pair on, and the makespan.

    Each machine has its pairs in order of release date.
    """

    def __init__(self, instance: Instance, pairs: Bools, limit: float) -> None:
        self.instance, self.limit = instance, limit
        self.whole = instance.mode != "split"
        machine, job = np.nonzero(pairs & instance.allowed)
        tables = instance.processing, instance.setup, instance.release
        p, s, r = (table[machine, job] for table in tables)
        room = limit - r - s
        most = np.divide(room, p, out=np.ones_like(p), where=p > np.maximum(room, 0))

        kept = np.flatnonzero((room >= 0) & (most >= (1 if self.whole else 1e-9)))
        kept = kept[np.lexsort((r[kept], machine[kept]))]
        self.machine, self.job, self.most = machine[kept], job[kept], most[kept]
        self.p, self.s, self.r = p[kept], s[kept], r[kept]

        # Where jobs are whole and share nothing, a fraction is its own setup variable.
        self.merged = self.whole and not instance.has_families
        batch = batches(instance)[self.job]
        key = self.machine * (batch.max(initial=0) + 1) + batch
        _, self.first, self.setup = np.unique(key, True, True)
        self.tails = len(kept) if instance.has_releases else 0

    def program(self) -> Program:
        instance, size = self.instance, len(self.job)
        setups = 0 if self.merged else len(self.first)
        width = size + setups + self.tails + 1

        def at(column: Ints, factor: Floats | float = 1.0) -> sparse.csr_array:
            scale = sparse.diags_array(np.broadcast_to(factor, len(column)))
            return sparse.csr_array(scale @ pick(column, width))

        x, top = np.arange(size), np.full(size, width - 1)
        y = x if self.merged else size + self.setup
        length = at(x, self.p) + at(y, np.where(np.isin(x, self.first), self.s, 0))
        rows = [] if self.merged else [at(x) - at(y, self.most)]
        if self.tails:
            tail = size + setups + x
            after = np.where(np.diff(self.machine, append=-1) == 0, tail + 1, -1)
            rows += [length + at(after) - at(tail), at(tail) + at(y, self.r) - at(top)]
        else:
            m = instance.num_machines
            rows += [pick(self.machine, m).T @ length - at(np.full(m, width - 1))]

        matrix = sparse.vstack([pick(self.job, instance.num_jobs).T @ at(x), *rows])
        assigns = np.arange(matrix.shape[0]) < instance.num_jobs
        counts = [size, setups, self.tails, 1]
        whole_end = integral_optimum(instance) and self.limit < 1e5
        matrix.eliminate_zeros()
        return Program(
            matrix=matrix,
            cost=np.arange(width) == width - 1,
            row_lower=np.where(assigns, 1, -np.inf),
            row_upper=assigns,
            upper=np.append(
                self.most, np.repeat([1, self.limit, self.limit], counts[1:])
            ),
            integer=np.repeat([self.whole, True, False, whole_end], counts),
            magnitude=np.repeat([0, 0, self.limit, self.limit], counts),
        )

    def point(self, schedule: Schedule) -> Floats:
        """Returns a schedule's values of the columns."""
        schedule, shares = schedule.expanded(), np.zeros(self.instance.allowed.shape)
        np.add.at(shares, (schedule.machine, schedule.job), schedule.fraction)
        x = np.minimum(shares[self.machine, self.job], self.most)
        y = (np.bincount(self.setup, x) > 0).astype(float)

        later = (x * self.p + (x > 0) * self.s)[::-1].cumsum()[::-1]
        beyond = np.append(later, 0)[
            np.searchsorted(self.machine, self.machine, "right")
        ]
        tails = (later - beyond)[: self.tails]
        return np.concatenate([x, [] if self.merged else y, tails, [schedule.value]])

    def schedule(self, point: Floats) -> Schedule:
        size, x = len(self.job), np.zeros(self.instance.allowed.shape)
        paid = 1 if self.merged else point[size + self.setup] > 0.5
        x[self.machine, self.job] = point[:size] * paid
        return Assignment(self.instance, x / x.sum(axis=0)).schedule()
