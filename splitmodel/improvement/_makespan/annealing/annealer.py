"""Rounds of cooling, each from the best schedule so far."""

import math
import time

import numpy as np

from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule
from splitmodel._solvers.deadline import Deadline
from splitmodel.improvement._incumbent import Incumbent
from splitmodel.improvement._makespan.annealing.coding import decode, encode, shop_of
from splitmodel.improvement._makespan.annealing.kernel import KERNEL, below
from splitmodel.improvement._makespan.annealing.state import BEST, LATE, TARGET, Forest
from splitmodel.improvement._makespan.prices import (
    MAX_MACHINES,
    Prices,
    machines_in_use,
)

P = dict(hot=0.3, cold=0.02, growth=0.02, base=1.0, decay=0.3, first=200, mult=2)
STAGES = 40  # The fewest temperatures of a round.
CALL_SECONDS = 0.02  # The clock is read this often.
REPORT_SECONDS = 1.0


def can_anneal(instance: Instance) -> bool:
    return machines_in_use(instance) <= instance.num_jobs + MAX_MACHINES


class Annealer:
    def __init__(self, best: Incumbent, prices: Prices, stream: int = 0) -> None:
        self.best, self.level = best, prices.level
        self.shop = shop_of(best.instance, prices, best.bound * (1 + 1e-10))
        self.rng = np.random.default_rng([best.context.seed % 2**63, stream])
        self.nodes = self.shop.jobs + self.shop.machines

    def run(self, deadline: Deadline, steps: float = math.inf) -> None:
        """Runs ever longer rounds, until the deadline or for some steps in all."""
        length, took = P["first"] * self.nodes, 0.0
        while steps > 0 and not deadline.expired:
            last = steps < 3 * length or deadline.remaining < 6 * took
            began, length = time.monotonic(), steps if last else length
            self._cool(length, deadline)
            steps, length, took = (
                steps - length,
                P["mult"] * length,
                time.monotonic() - began,
            )

    def _cool(self, steps: float, deadline: Deadline) -> None:
        """Cools over a number of steps, or faster if the deadline demands it."""
        shop, seconds = self.shop, deadline.remaining
        seed = int(self.rng.integers(2**32))
        forest = Forest.of(*encode(shop, self.best.schedule), shop.price, seed)
        totals, published = forest.totals, time.monotonic()
        totals[TARGET] = below(shop, self.best.value)

        step, size, progress = 0, 200, 0.0
        while progress < 1 and not deadline.expired and totals[BEST] > shop.floor:
            gap = max(totals[TARGET] - self.level, shop.grain, 0)
            heat = gap * P["hot"] * (P["cold"] / P["hot"]) ** progress
            size = int(steps // STAGES + 1) if math.isinf(seconds) else size
            began = time.monotonic()
            KERNEL(shop, forest, size, float(heat), P["growth"], P["base"], P["decay"])

            now, step = time.monotonic(), step + size
            size = int(min(4 * size, 1 + size * CALL_SECONDS / (now - began + 1e-9)))
            size = int(min(max(size, self.nodes), steps / STAGES + 1))
            spent = 1 - deadline.remaining / seconds if seconds < math.inf else 0
            progress = max(step / steps, spent)
            if now > published + REPORT_SECONDS and seconds < math.inf:
                self._publish(forest)
                published = time.monotonic()
        self._publish(forest)

    def _publish(self, found: Forest) -> None:
        if found.totals[BEST] < self.best.value:
            self.best.offer("annealing", self._tightened(found))

    def _tightened(self, found: Forest) -> Schedule:
        """Returns the best forest's schedule for the lowest target that it meets."""
        shop, high = self.shop, found.totals[BEST] * (1 + 1e-10)
        forest = Forest.of(found.best_parent, found.best_next, shop.price, 0)

        def meets(target: float) -> bool:
            forest.totals[TARGET] = target
            KERNEL(shop, forest, 0, 0.0, 0.0, 0.0, 0.0)
            return forest.totals[LATE] == 0

        if shop.cuts:
            low = min(self.best.bound, high)
            for _ in range(40 if self.nodes < 20_000 else 10):
                middle = (low + high) / 2
                low, high = (low, middle) if meets(middle) else (middle, high)
        meets(high)
        return decode(self.best.instance, shop, forest)
