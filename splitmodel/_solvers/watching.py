"""Keeping a running solver to the deadline, and to Ctrl-C."""

import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from splitmodel._solvers.deadline import Deadline

POLL_SECONDS = 0.05
T = TypeVar("T")


def watch(
    solve: Callable[[], T],
    stop: Callable[[], object],
    deadline: Deadline,
    grace: float = 0,
) -> T:
    """Runs ``solve``, and stops it on Ctrl-C or ``grace`` seconds past the deadline."""
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solve)
        try:
            while not (solving.done() or deadline.expired):
                wait([solving], POLL_SECONDS)
                _reclaim_ctrl_c()
            wait([solving], grace)
        finally:
            while not solving.done():
                stop()
                wait([solving], POLL_SECONDS)
            _reclaim_ctrl_c()
        return solving.result()


def _reclaim_ctrl_c() -> None:
    """CPLEX and Xpress put their own handlers in the place of Python's."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, handler)
