"""Running a case in a child process, so that a crash or a hang costs only its row.

An executor cannot stop a task, and a dead process breaks some executors for good. So
the task that it gets, ``supervise``, only waits for a child. Children are fresh
interpreters that never import the user's script, and each serves many cases.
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
_dismissed: set[str] = set()


def search_path() -> list[str]:
    return [os.path.abspath(folder) for folder in sys.path]


def supervise(run: str, case: Case, patience: float | None, folders: list[str]) -> Row:
    """Returns the case's row. After ``patience`` seconds, the child ends itself."""
    child, began = _hire(run), time.monotonic()
    try:
        row: Row = child.ask((case, patience, folders))
    except _BROKEN:
        seconds, code = time.monotonic() - began, _drop(child)
        if patience is not None and seconds >= patience:
            status, text = "timeout", f"Stopped with no answer after {patience:g} s."
        else:
            cause = f"signal {-code}" if code < 0 else f"exit status {code}"
            status, text = "crashed", f"The process died with {cause}."
        return case.row._replace(status=status, seconds=round(seconds, 4), message=text)

    with _lock:
        child.idle = timer = Timer(IDLE_SECONDS, lambda: _retire(child, timer))
        timer.daemon = True
        timer.start()
    return row


def dismiss(run: str) -> None:
    """Ends this process's children of a run. Those elsewhere end when left idle."""
    with _lock:
        _dismissed.add(run)
        own = [child for child in _children if child.run == run]
    for child in own:
        _drop(child)


def _hire(run: str) -> _Child:
    """Returns an idle child of the run, or a new one."""
    with _lock:
        if run in _dismissed:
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
        raise SolverError(f"A worker did not start (status {_drop(child)}).") from None
    return child


def _retire(child: _Child, timer: Timer) -> None:
    with _lock:
        if child.idle is not timer:
            return
        child.idle = None
    _drop(child)


def _drop(child: _Child) -> int:
    with _lock:
        _children.discard(child)
        if child.idle is not None:
            child.idle.cancel()
    return child.end()
