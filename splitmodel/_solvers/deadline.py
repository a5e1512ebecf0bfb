"""The clock of a run."""

import math
import time
from numbers import Real

from splitmodel._support import InputError

STEP_SECONDS = 1e-6  # What a step stands for, wherever a run plans in seconds.
STEPS_A_READING = 20  # A loop in Python reads the clock in each turn.


class Clock:
    """The time that passes."""

    counted = False

    def now(self) -> float:
        return time.monotonic()

    def count(self, steps: float) -> None:
        """Is told of work that was done without a look at the clock."""


class StepClock(Clock):
    """A time that passes only by the work done, and so is the same in every run.

    For that, no choice may depend on other threads, on a solver's time limit, or on
    whether a kernel is compiled yet: wait for it, or run it as plain Python.
    """

    counted = True
    steps = 0.0

    def now(self) -> float:
        self.count(STEPS_A_READING)
        return self.steps * STEP_SECONDS

    def count(self, steps: float) -> None:
        self.steps += steps


class Deadline:
    """A moment by which to finish. The library owns it, and no solver does."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
            raise InputError(
                f"The time limit is {seconds!r}. Give a number of seconds, 0 or more."
            )
        self.clock = Clock()
        self._end = math.inf if seconds is None else self.clock.now() + seconds
        self._parent: Deadline | None = None
        self._backstop: Deadline | None = None  # It is felt only once it has expired.

    @property
    def remaining(self) -> float:
        """The seconds left, which are infinite without a limit."""
        if self._backstop is not None and self._backstop.expired:
            return 0.0
        return max(0.0, self._earliest_end() - self.clock.now())

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    @property
    def real_seconds(self) -> float:
        """The time left on a real clock, which no limit in steps shortens."""
        own = math.inf if self.clock.counted else self.remaining
        return own if self._backstop is None else min(own, self._backstop.real_seconds)

    def within(self, seconds: float) -> "Deadline":
        """Returns a deadline that expires after some seconds, or with this one."""
        child = Deadline()
        child.clock, child._parent, child._backstop = self.clock, self, self._backstop
        child._end = self.clock.now() + max(0.0, seconds)
        return child

    def within_steps(self, steps: float) -> "Deadline":
        """Returns a deadline that expires after some steps, or with this one."""
        child = self.unhurried()
        child.clock, child._end = StepClock(), steps * STEP_SECONDS
        return child

    def unhurried(self) -> "Deadline":
        """Returns a deadline that seems never to come, until this one has."""
        child = Deadline()
        child.clock, child._backstop = self.clock, self
        return child

    def expire(self) -> None:
        """Ends the time at once, as when the user interrupts."""
        self._end = -math.inf

    def _earliest_end(self) -> float:
        parent = self._parent
        return self._end if parent is None else min(self._end, parent._earliest_end())
