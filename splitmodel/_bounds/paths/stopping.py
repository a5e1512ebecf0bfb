"""When an ascent starts and when it ends."""

import math
from collections.abc import Iterator

from splitmodel._problem import OPTIMALITY_TOLERANCE, Floats, Schedule, integral_optimum
from splitmodel._solvers import Deadline
from splitmodel._support.kernels import Kernel

PATIENCE = 40  # Trials, and one more for each multiplier, within which it must gain
LEAST_GAIN = 0.01  # this share of the gap that is left.
LIKELY_GAP = 0.02  # Of the bound. More than that is put down to the schedule.
USEFUL_TRIALS, CELL_SECONDS = 30, 3e-9
AMPLE_SECONDS = 4.0
MAX_WORK = 2e9  # Cells in all, where no deadline comes first.
CELLS_A_STEP, STEPS_A_TRIAL = 400, 100  # For a limit in steps.


def compiled(kernel: Kernel, deadline: Deadline) -> bool:
    """Whether a kernel is fast. Only a run that is not short of time waits for it."""
    if deadline.clock.counted or deadline.remaining > AMPLE_SECONDS:
        return kernel.wait(deadline.real_seconds / 2)
    return kernel.ready(deadline.remaining)


def affordable_cells(deadline: Deadline) -> float:
    """Returns the largest table for which the time left allows a useful ascent."""
    return deadline.remaining / (USEFUL_TRIALS * CELL_SECONDS)


class Progress:
    """Follows an ascent until it stalls, meets a schedule, or is out of time."""

    def __init__(
        self, schedule: Schedule, multipliers: int, cells: int, deadline: Deadline
    ) -> None:
        self.upper, self.deadline, self.best = schedule.value, deadline, -math.inf
        self._enough = self.upper * (1 - OPTIMALITY_TOLERANCE / 2)
        if integral_optimum(schedule.instance):
            self._enough = min(self._enough, self.upper - 0.99)
        self._patience, self._cells = PATIENCE + multipliers, cells + multipliers**2

    @property
    def closed(self) -> bool:
        return self.best >= self._enough

    def follow(self, trials: Iterator[tuple[float, Floats]]) -> Floats:
        """Returns the best point. Its value is then ``best``."""
        earlier = -math.inf
        for count, (value, point) in enumerate(trials, 1):
            if count == 1 or value > self.best:
                self.best, chosen = value, point
            self.deadline.clock.count(STEPS_A_TRIAL + self._cells / CELLS_A_STEP)
            if self.closed or self.deadline.expired or count * self._cells > MAX_WORK:
                break
            if count % self._patience == 0:
                gap = min(self.upper - self.best, LIKELY_GAP * abs(self.best))
                if not self.best - earlier > LEAST_GAIN * gap:
                    break
                earlier = self.best
        return chosen
