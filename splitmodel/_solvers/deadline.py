"""The clock of a run."""

import math
import time
from numbers import Real

from splitmodel._support import InputError


class Deadline:
    """A moment by which to finish. The library owns it, and no solver does."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
            raise InputError(
                f"The time limit is {seconds!r}. Give a number of seconds, 0 or more."
            )
        self._end = math.inf if seconds is None else time.monotonic() + seconds
        self._parent: Deadline | None = None

    @property
    def remaining(self) -> float:
        """The seconds left, which are infinite without a limit."""
        own = max(0.0, self._end - time.monotonic())
        return own if self._parent is None else min(own, self._parent.remaining)

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def within(self, seconds: float) -> "Deadline":
        """Returns a deadline that expires after some seconds, or with this one."""
        child = Deadline(max(0.0, seconds))
        child._parent = self
        return child

    def expire(self) -> None:
        """Ends the time at once, as when the user interrupts."""
        self._end = -math.inf
