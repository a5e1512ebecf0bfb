"""The Lagrangian bound for whole jobs, in which each machine picks its own jobs."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from splitmodel._bounds.completion.busy_times import charged_setups
from splitmodel._bounds.completion.convex import by_machine
from splitmodel._bounds.simple import ROUNDING
from splitmodel._problem import Floats, Instance, distinct_rows, ratio
from splitmodel._solvers import Deadline

MIN_TICKS, TICKS = 200, 1500  # The steps into which time is cut.
MAX_CELLS = 4e6  # Of one dynamic program: jobs × machines × ticks.
SECONDS = 1.0  # Roughly what all the programs may take, judged by their size.


def lagrangian_bound(instance: Instance, weight: Floats, deadline: Deadline) -> float:
    """Pays a price for each job that a machine runs, and seeks the best prices.

    Any prices give a bound. The best give that of the set-partitioning LP of van den
    Akker, Hoogeveen and van de Velde (1999). They are sought by the volume algorithm
    of Barahona and Anbil (2000), from those of the convex relaxation.
    """
    if deadline.expired or distinct_rows(instance)[0].size * MIN_TICKS > MAX_CELLS:
        return 0.0

    machines, convex = _Machines(instance, weight), by_machine(instance)
    for _ in range(60):
        if not deadline.expired:
            convex(weight)
    price = convex.price
    seconds = 1.5e-5 * instance.num_jobs + 3e-9 * machines.cells
    steps = int(min(SECONDS / seconds, 40 + 6 * instance.num_jobs))
    scale = (price + price.mean()) / 2
    bound, step, trial, direction = 0.0, 0.003, price, None
    for _ in range(steps):
        if deadline.expired:
            break
        value, missing = machines.choose(trial)
        direction = missing if direction is None else 0.85 * direction + 0.15 * missing
        if value > bound:
            bound, price = value, trial
            step *= 1.5 if (scale * missing) @ direction > 0 else 1
        else:
            step *= 0.93
        if not missing.any():
            return max(bound, value)
        trial = price + step * scale * direction
    return bound


class _Machines:
    """Each machine's jobs in Smith's order, with waits rounded down to whole ticks.

    Rounding down, a wait cut off at the last tick and dropped release dates all
    make jobs end earlier, so the bound stays valid.
    """

    def __init__(self, instance: Instance, weight: Floats) -> None:
        length = distinct_rows(instance)[0] + charged_setups(instance, shared=True)
        self.copies = min(instance.num_machines, len(weight)) if len(length) == 1 else 1
        least = length.min(axis=0)
        horizon = 1.2 * least.sum() / (self.copies * len(length)) + least.max()

        exact = horizon <= TICKS and (length == np.floor(length)).all()
        ticks = min(int(horizon) + 1 if exact else TICKS, int(MAX_CELLS / length.size))
        tick = 1 if exact and ticks > horizon else (horizon or 1) / ticks
        self.wait, self.cells = tick * np.arange(ticks), length.size * ticks

        self.job = np.argsort(ratio(length, weight), axis=1)
        length, self.weight = np.take_along_axis(length, self.job, 1), weight[self.job]
        self.shift = (np.minimum(length, self.wait[-1]) / tick).astype(np.int64)
        barred = np.isinf(length)
        self.alone = np.where(barred, np.inf, np.where(barred, 0, length) * self.weight)

    def choose(self, price: Floats) -> tuple[float, Floats]:
        """Returns the bound, and by how many runs each job falls short of one."""
        m, ticks = len(self.job), len(self.wait)
        loss = self.alone - price[self.job]
        paying = np.argsort(loss >= 0, axis=1, kind="stable")
        paying = paying[:, : (loss < 0).sum(axis=1).max()]
        at = np.arange(m), paying.T
        job, weight = self.job[at], self.weight[at]
        shift, loss = self.shift[at], loss[at]

        # The least loss from the jobs still to come, by the wait that they face.
        padded, rows = np.zeros((m, 2 * ticks)), np.arange(m)
        rest, after = padded[:, :ticks], sliding_window_view(padded, ticks, axis=1)
        takes = np.empty((len(job), m, ticks), dtype=bool)
        for k in reversed(range(len(job))):
            taken = after[rows, shift[k]]
            taken += weight[k, :, None] * self.wait
            taken += loss[k, :, None]
            np.less(taken, rest, out=takes[k])
            np.minimum(taken, rest, out=rest)
            padded[:, ticks:] = rest[:, -1:]

        now, runs = np.zeros(m, dtype=np.int64), np.empty(job.shape)
        for k in range(len(job)):
            runs[k] = took = takes[k, rows, now]
            now = np.minimum(now + took * shift[k], ticks - 1)

        gain = self.copies * rest[:, 0].sum()
        bound = price.sum() + gain - ROUNDING * (abs(price).sum() - gain)
        count = np.bincount(job.ravel(), runs.ravel(), len(price))
        return float(bound), 1 - self.copies * count.astype(float)
