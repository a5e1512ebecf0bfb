"""Running a case in a child process, so that a crash or a hang costs only its row.

An executor cannot stop a task, and a dead process breaks some executors for good. So
the task that it gets, ``supervise``, only waits for a child. Children are fresh
interpreters that each serve many cases. They do not come from ``multiprocessing``,
which would import the user's script, and which a daemonic Dask worker may not use.
"""

import os
import pickle
import signal
import subprocess
import sys
import time
from contextlib import suppress
from threading import Lock, Timer
from typing import Any

from splitmodel._experiments.studies.plan import Case
from splitmodel._experiments.studies.rows import Row
from splitmodel._support import SolverError

IDLE_SECONDS = 10
_SERVE = "from splitmodel._experiments.studies.worker import serve; serve()"
_BROKEN = EOFError, OSError, ValueError, pickle.UnpicklingError


class _Child:
    def __init__(self, run: str) -> None:
        self.run = run
        self.idle: Timer | None = None
        path = {"PYTHONPATH": os.pathsep.join(search_path())}
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", _SERVE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OMP_NUM_THREADS": "1", **os.environ, **path},
            start_new_session=True,  # Ctrl-C must not look like a crash.
        )

    def ask(self, request: Any) -> Any:
        pickle.dump(request, self.process.stdin)
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)

    def end(self) -> int:
        """Ends the process and any solver that it started, and returns its status."""
        if sys.platform != "win32" and self.process.returncode is None:
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        for pipe in self.process.stdin, self.process.stdout:
            with suppress(OSError):
                pipe.close()
        return int(self.process.wait())


_lock = Lock()
_children: set[_Child] = set()
_ended: set[str] = set()


def search_path() -> list[str]:
    return [os.path.abspath(folder) for folder in sys.path]


def supervise(run: str, case: Case, timeout: float | None, folders: list[str]) -> Row:
    """Returns the case's row. After ``timeout`` seconds, the child ends itself."""
    child, began = _acquire(run), time.monotonic()
    try:
        row: Row = child.ask((case, timeout, folders))
    except _BROKEN:
        seconds, code = time.monotonic() - began, _end(child)
        if timeout is not None and seconds >= timeout:
            status, text = "timeout", f"Stopped with no answer after {timeout:g} s."
        else:
            cause = f"signal {-code}" if code < 0 else f"exit status {code}"
            status, text = "crashed", f"The process died with {cause}."
        return case.row._replace(status=status, seconds=round(seconds, 4), message=text)

    with _lock:
        child.idle = timer = Timer(IDLE_SECONDS, lambda: _end_if_idle(child, timer))
        timer.daemon = True
        timer.start()
    return row


def end_run(run: str) -> None:
    """Ends this process's children of a run. Those elsewhere end when left idle."""
    with _lock:
        _ended.add(run)
        own = [child for child in _children if child.run == run]
    for child in own:
        _end(child)


def _acquire(run: str) -> _Child:
    """Returns an idle child of the run, or a new one."""
    with _lock:
        if run in _ended:
            raise SolverError("The study has ended.")
        for child in _children:
            if child.run == run and child.idle and child.process.poll() is None:
                child.idle.cancel()
                child.idle = None
                return child
        _children.add(child := _Child(run))
    try:
        pickle.load(child.process.stdout)
    except _BROKEN:
        raise SolverError(f"A worker did not start (status {_end(child)}).") from None
    return child


def _end_if_idle(child: _Child, timer: Timer) -> None:
    with _lock:
        if child.idle is not timer:
            return
        child.idle = None
    _end(child)


def _end(child: _Child) -> int:
    with _lock:
        _children.discard(child)
        if child.idle is not None:
            child.idle.cancel()
    return child.end()
