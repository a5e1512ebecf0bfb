"""The best schedule and the best bound of a run, which its threads share."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

from splitmodel._heuristics.failures import accepted, noting_failure
from splitmodel._heuristics.plan import best
from splitmodel._problem import Phase, Result, Schedule
from splitmodel._solvers import Context

BOUND_TOLERANCE = 1e-8  # By this share, rounding may lift a bound over the optimum.
SOLVER_SECONDS = 10.0  # For a single step's MILP in a run that has no time limit.


def seeded(context: Context) -> Context:
    """Returns the context with a seed that NumPy accepts."""
    return replace(context, seed=context.seed % 2**63)


def capped(context: Context) -> Context:
    """Returns a context in which a MILP ends."""
    unlimited = math.isinf(context.deadline.remaining)
    return context.within(SOLVER_SECONDS) if unlimited else context


class Incumbent:
    """Keeps what is best. The deadline of its ``context`` expires once the two meet.

    Once a schedule is better than a step's bound, that step is among the ``refuted``,
    and none of its bounds counts.
    """

    def __init__(self, schedule: Schedule, bound: float, context: Context) -> None:
        self.instance = schedule.instance
        self.schedule, self.bound = schedule, 0.0
        self.context = seeded(context).within(math.inf)
        self.phases: dict[str, Phase] = {}
        self.refuted: set[str] = set()
        self._bounds: dict[str, float] = {}
        self._lock = threading.RLock()
        self.offer("start", bound=bound)

    @property
    def value(self) -> float:
        return self.schedule.value

    @property
    def optimal(self) -> bool:
        return Result(self.schedule, self.bound).status == "optimal"

    @property
    def finished(self) -> bool:
        return self.context.deadline.expired

    def offer(
        self, step: str, schedule: Schedule | None = None, bound: float = 0.0
    ) -> None:
        """Takes a lower bound, and a schedule if it is feasible and better."""
        with self._lock:
            found = self.schedule if schedule is None else best(self.schedule, schedule)
            if found is not self.schedule and accepted(step, found, self.context):
                self.schedule = found
            if step not in self.refuted:
                self._bounds[step] = max(self._bounds.get(step, 0.0), bound)
            self._drop_refuted_bounds()
            self.bound = min(max(self._bounds.values(), default=0.0), self.value)
            if self.optimal:
                self.context.deadline.expire()
            self.context.report(step, self.bound, self.value)

    def _drop_refuted_bounds(self) -> None:
        for step, bound in list(self._bounds.items()):
            if bound > self.value * (1 + BOUND_TOLERANCE):
                del self._bounds[step]
                self.refuted.add(step)
                self.context.note(
                    f"The step {step!r} gave the lower bound {bound:.10g}, but a "
                    f"verified schedule has the value {self.value:.10g}. The bound was "
                    "dropped, with any guarantee that rested on it."
                )

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Adds to the time under a name, whose output is the best schedule after it."""
        began = time.perf_counter()
        try:
            yield
        finally:
            with self._lock:
                earlier = self.phases[name].seconds if name in self.phases else 0.0
                seconds = earlier + time.perf_counter() - began
                self.phases[name] = Phase(name, self.schedule, seconds)

    @contextmanager
    def attempt(self, name: str) -> Iterator[None]:
        """A phase that ends with a note if its solver fails."""
        with self.phase(name), noting_failure(name, self.context):
            yield

    def share(self, fraction: float, most: float = math.inf) -> Context:
        """Returns the context for a step that gets a fraction of the time left."""
        quiet = replace(self.context, progress=None)
        return quiet.within(min(fraction * quiet.deadline.remaining, most))

    def side_by_side(
        self, here: Callable[[], None], beside: Callable[[], None]
    ) -> None:
        """Runs two searches at once. Only the first may call a solver.

        The first one decides when both end.
        """
        with ThreadPoolExecutor(1) as pool:
            other = pool.submit(beside)
            try:
                here()
            finally:
                self.context.deadline.expire()
            other.result()
