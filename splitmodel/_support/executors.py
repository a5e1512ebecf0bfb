"""Executors: a user's own, Dask's, or processes of this machine."""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib.machinery import PathFinder
from queue import SimpleQueue
from typing import Any, Protocol

from splitmodel._support.errors import InputError
from splitmodel._support.integers import whole

CONNECT_SECONDS = 20
_SERVE = "from splitmodel._support.executors import serve; serve()"


class DaskClient(Protocol):
    def get_executor(self, *, pure: bool) -> Executor: ...


ExecutorLike = Executor | DaskClient | str | None


def check_executor(executor: ExecutorLike, workers: int | None) -> None:
    if workers is not None:
        whole("workers", workers, 1)
        if executor is not None:
            raise InputError(
                "An executor or cluster has its own workers. Give only one."
            )
    if not (isinstance(executor, str | None) or hasattr(executor, "submit")):
        raise InputError(
            f"{executor!r:.60} is no executor. Give one from concurrent.futures, or "
            "the address of a Dask scheduler."
        )


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def opened(executor: Executor | DaskClient | str) -> Iterator[Executor]:
    """Yields a user's executor, or that of a Dask client or scheduler."""
    if isinstance(executor, str):
        with _connected(executor) as client:
            yield client.get_executor(pure=False)
    elif hasattr(executor, "get_executor"):
        yield executor.get_executor(pure=False)
    else:
        yield executor


def _connected(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A cluster needs Dask. Install it with: pip install distributed"
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r:.80}. Give its address, as in "
            "tcp://HOST:8786."
        ) from error


@contextmanager
def portable_pickles() -> Iterator[Callable[[object], bytes]]:
    """Yields a ``dumps`` that includes what a worker cannot import, as a file.py."""
    import cloudpickle

    known = cloudpickle.list_registry_pickle_by_value() | {"__main__"}
    loose = [
        module
        for name, module in list(sys.modules.items())
        if name not in known
        and (spec := getattr(module, "__spec__", None))
        and spec.name == name
        and spec.has_location
        and not (spec.parent or PathFinder.find_spec(name))
    ]
    for module in loose:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield cloudpickle.dumps
    finally:
        for module in loose:
            with suppress(ValueError):  # Another thread has done it.
                cloudpickle.unregister_pickle_by_value(module)


class LocalProcesses(Executor):
    """Runs calls in fresh interpreters, which it kills when it is shut down.

    Those of ``multiprocessing`` would run the user's script again.
    """

    def __init__(self, count: int) -> None:
        path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
        self._children = [
            subprocess.Popen(
                [sys.executable, "-P", "-c", _SERVE],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={"OMP_NUM_THREADS": "1", **os.environ, "PYTHONPATH": path},
                start_new_session=True,  # Ctrl-C is for the parent.
            )
            for _ in range(count)
        ]
        self._threads = ThreadPoolExecutor(count)
        self._idle: SimpleQueue[Any] = SimpleQueue()
        for child in self._children:
            self._idle.put(child)

    def submit(self, fn: Any, /, *args: Any, **kwargs: Any) -> Future[Any]:
        return self._threads.submit(self._ask, (fn, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for child in self._children:
            child.kill()
        self._threads.shutdown(cancel_futures=True)
        for child in self._children:
            with suppress(OSError), child:  # This closes its pipes, and waits for it.
                pass

    def _ask(self, call: object) -> Any:
        child = self._idle.get()
        try:
            pickle.dump(call, child.stdin)
            child.stdin.flush()
            return pickle.load(child.stdout)
        finally:
            self._idle.put(child)


def serve() -> None:
    """Answers the calls of ``LocalProcesses``, until its pipes close."""
    source, sink = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # Whatever the user's code prints stays out of the answers.
    with suppress(EOFError, BrokenPipeError):
        while True:
            function, args, kwargs = pickle.load(source)
            pickle.dump(function(*args, **kwargs), sink)
            sink.flush()
