"""Ctrl-C as the end of the time, not of the program."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from splitmodel._solvers import Deadline


class Interruption:
    """Within it, the first Ctrl-C expires a deadline, and the second acts as usual.

    It leaves alone a program that handles the signal itself.
    """

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._installed = self._abandons = self._pressed = False

    def __enter__(self) -> "Interruption":
        usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if usual and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGINT, self._handle)
            self._installed = True
        return self

    def __exit__(self, *error: object) -> None:
        if self._installed:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    @contextmanager
    def abandoning(self) -> Iterator[None]:
        """Lets Ctrl-C leave a block that may not look at the deadline for long."""
        try:
            self._abandons = True
            yield
        except _Abandoned:
            pass
        finally:
            self._abandons = False

    def _handle(self, *signal_and_frame: object) -> None:
        if self._pressed:
            raise KeyboardInterrupt
        self._pressed = True
        self._deadline.expire()
        if self._abandons:
            raise _Abandoned


class _Abandoned(KeyboardInterrupt):
    """Leaves the block of ``abandoning``."""
