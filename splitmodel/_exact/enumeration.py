"""Any objective on a tiny instance, by trying each sequence on each machine.

No cost falls when a time grows. So each piece may start as early as it can, and the
cost of a partial schedule, with the open jobs at their earliest, bounds all that extend
it. Jobs are whole, or are split into lots without release dates, where a machine needs
only one piece of a job.
"""

import math
from collections.abc import Iterator

import numpy as np

from splitmodel._bounds.simple import ROUNDING
from splitmodel._exact.milp import first_schedule, least_value
from splitmodel._problem import ANY_LOAD, Floats, Instance, Result, Schedule, batches
from splitmodel._problem.lots import Lots
from splitmodel._solvers import Context
from splitmodel._support import InputError

MAX_SCHEDULES = 2e7
MAX_MACHINES = 100
LEAST_GAIN = 1e-10  # A schedule that is better by a smaller share is not looked for.


def schedule_count(instance: Instance) -> float:
    """Returns about how many schedules there are to try, which may be infinite."""
    m, n = instance.num_machines, instance.num_jobs
    if m > MAX_MACHINES or n > 30 or instance.mode == "preemptive":
        return math.inf

    any_order = ANY_LOAD in instance.objective.kinds
    if instance.mode == "nonpreemptive":
        m = min(m, n) if instance.identical else m
        return m**n if any_order else math.perm(n + m - 1, n)

    lots = Lots.of(instance)
    if instance.has_releases or lots.size.max() > 1000:
        return math.inf
    cuts = math.prod(math.comb(math.ceil(size) + m - 1, m - 1) for size in lots.size)
    on_each = min(n, math.ceil(lots.width.sum() / m))
    return cuts if any_order else cuts * math.factorial(on_each) ** m


def suits_enumeration(instance: Instance) -> bool:
    return schedule_count(instance) <= MAX_SCHEDULES


def exact_enumeration(
    instance: Instance, context: Context, start: Schedule | None = None
) -> Result:
    """Out of time, it gives the best so far with a simple bound."""
    search = _Search(first_schedule(instance, start), context)
    search.extend(machine=0, now=0.0, own=[])
    if search.stopped:
        return Result(search.best, min(least_value(instance), search.best.value))
    return Result(search.best, search.best.value, 1.0)


class _Search:
    """Fills one machine after the other. Amounts are in lots."""

    def __init__(self, best: Schedule, context: Context) -> None:
        self.instance = instance = best.instance
        self.best, self.deadline, self.stopped = best, context.deadline, False
        self.of_loads = ANY_LOAD in instance.objective.kinds
        self.batch = batches(instance).tolist()
        self.whole = instance.mode == "nonpreemptive"

        self.lots = Lots.of(instance)
        self.size = np.ones(instance.num_jobs) if self.whole else self.lots.size
        self.left, self.spread = self.size.copy(), np.zeros(instance.num_jobs)
        self.completion = np.zeros(instance.num_jobs)
        self.loads = np.zeros(instance.num_machines)
        self.pieces: list[tuple[int, int, float]] = []

    def extend(self, machine: int, now: float, own: list[int]) -> None:
        """Tries all ways to go on, if a machine has run its ``own`` jobs until now."""
        self.stopped |= self.deadline.expired
        if self.stopped or not self._promising(machine, now):
            return
        if not self.left.any():
            columns = zip(*self.pieces, strict=True)
            found = Schedule.from_sequence(self.instance, *columns)
            self.best = min(self.best, found, key=lambda schedule: schedule.value)
            return

        for job, amount in self._next_pieces(machine, own):
            self._try_piece(machine, now, own, job, amount)
        if machine + 1 < self.instance.num_machines:
            self.extend(machine + 1, 0.0, [])

    def _try_piece(
        self, machine: int, now: float, own: list[int], job: int, amount: float
    ) -> None:
        instance, pair, share = self.instance, (machine, job), amount / self.size[job]
        prepared = own and self.batch[own[-1]] == self.batch[job]
        busy = (0 if prepared else instance.setup[pair]) + share * instance.processing[
            pair
        ]
        end = max(now, instance.release[pair]) + busy

        before = self.left[job], self.completion[job], self.loads[machine]
        self.left[job] -= amount
        self.completion[job] = max(end, self.completion[job])
        self.loads[machine] += busy
        self.spread[job] += 1
        self.pieces.append((machine, job, share))
        self.extend(machine, end, [*own, job])
        self.pieces.pop()
        self.spread[job] -= 1
        self.left[job], self.completion[job], self.loads[machine] = before

    def _next_pieces(self, machine: int, own: list[int]) -> Iterator[tuple[int, float]]:
        """For a cost of loads, a machine runs each family in one batch."""
        for j in np.flatnonzero(self.left * self.instance.allowed[machine]).tolist():
            if j in own or (
                self.of_loads and own and self._turn(j) < self._turn(own[-1])
            ):
                continue
            left = float(self.left[j])
            yield j, left
            if not self.whole and self.spread[j] + 1 < self.lots.most[j]:
                counts = range(math.floor(left) + 1)
                for amount in {
                    count + rest for count in counts for rest in (0, left % 1)
                }:
                    if (
                        0 < amount < left
                        and min(amount, left - amount) >= self.lots.least[j]
                    ):
                        yield j, amount

    def _turn(self, job: int) -> tuple[int, int]:
        return self.batch[job], job

    def _promising(self, machine: int, now: float) -> bool:
        """Whether the open jobs can be placed, and the result may beat the best."""
        instance, is_open = self.instance, self.left > 0
        free = np.zeros((instance.num_machines - machine, 1))
        free[0] = now
        shares = self.left / self.size / (1 if self.whole else len(free))
        work = instance.processing[machine:, is_open] * shares[is_open]
        ends = (np.maximum(free, instance.release[machine:, is_open]) + work).min(
            axis=0
        )
        if np.isinf(ends).any():
            return False

        times = self.completion.copy()
        times[is_open] = np.maximum(times[is_open], ends)
        least = self._cost(self.loads if self.of_loads else times)
        return least < self.best.value * (1 - LEAST_GAIN)

    def _cost(self, times: Floats) -> float:
        """Returns the cost just before some times, since it may jump at a due date."""
        try:
            return self.instance.objective.value(self.instance, times * (1 - ROUNDING))
        except InputError:  # It may be negative at times that no schedule has.
            return 0.0
