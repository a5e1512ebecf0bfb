"""Feeding cases to an executor, and saving their rows as they finish."""

import secrets
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import SimpleQueue
from typing import Any

from splitmodel._experiments.studies.isolation import end_run, search_path, supervise
from splitmodel._experiments.studies.journal import Journal
from splitmodel._experiments.studies.plan import Case
from splitmodel._experiments.studies.rows import Row, compared
from splitmodel._support import SolverError
from splitmodel._support.executors import ExecutorLike, cores, opened

GRACE_SECONDS = 10  # A case is stopped at twice its time limit plus this.
MAX_SECONDS = 1e9  # A longer timeout overflows the watchdog's clock.
MAX_SUBMITTED = 1000


def run_cases(
    cases: list[Case],
    journal: Journal,
    executor: ExecutorLike,
    workers: int | None,
    progress: Callable[[int, int], object],
) -> None:
    """Runs the cases that the journal lacks, each after the optimum of its instance."""
    optima = {c.row[:3]: c.row for c in cases if c.row.role == "optimum"}
    ready, waiting = deque[Case](), dict[Any, list[Case]]()
    for case in cases:
        if case.row not in journal.rows:
            waiting.get(case.row[:3], ready).append(case)
            if case.row.role == "optimum":
                waiting[case.row[:3]] = []
    progress(len(journal.rows), len(cases))
    if not ready:
        return

    run, folders = secrets.token_hex(8), search_path()
    running: dict[Future[Row], Case] = {}
    finished: SimpleQueue[Future[Row]] = SimpleQueue()
    with _opened(executor, workers) as (pool, window):
        try:
            while ready or running:
                while ready and len(running) < window:
                    case = ready.popleft()
                    with _executing():
                        task = pool.submit(
                            supervise, run, case, _timeout(case), folders
                        )
                    running[task] = case
                    task.add_done_callback(finished.put)

                task = finished.get()
                row = _outcome(task, running.pop(task))
                best = optima.get(row[:3])
                journal.add(compared(row, best and journal.rows.get(best)))
                if row.role == "optimum":
                    ready.extendleft(reversed(waiting.pop(row[:3])))
                progress(len(journal.rows), len(cases))
        finally:
            for task in running:
                task.cancel()
            end_run(run)


def _timeout(case: Case) -> float | None:
    limit = case.time_limit
    return None if limit is None else min(2 * limit + GRACE_SECONDS, MAX_SECONDS)


def _outcome(task: Future[Row], case: Case) -> Row:
    with _executing():
        if type(task.exception()).__name__ == "KilledWorker":  # Dask's verdict.
            message = "Each worker that took this case died."
            return case.row._replace(status="crashed", message=message)
        return task.result()


@contextmanager
def _executing() -> Iterator[None]:
    """A broken executor is no fault of the cases that it held, so they get no row."""
    try:
        yield
    except Exception as error:
        raise SolverError(
            f"The executor failed ({type(error).__name__}: {error}). The same call "
            "resumes the study from its file."
        ) from error


@contextmanager
def _opened(
    executor: ExecutorLike, workers: int | None
) -> Iterator[tuple[Executor, int]]:
    """Yields the executor, and how many cases it should hold at a time."""
    if executor is None:
        count = workers or cores()
        with ThreadPoolExecutor(count) as pool:
            yield pool, count
    else:
        with opened(executor) as given:
            yield given, MAX_SUBMITTED
