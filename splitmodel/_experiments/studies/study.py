"""Formulations and methods, measured over many instances."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TypeAlias, TypeVar

from splitmodel._experiments.generators.generate import Generator
from splitmodel._experiments.studies import summary
from splitmodel._experiments.studies.journal import Journal
from splitmodel._experiments.studies.plan import plan_cases
from splitmodel._experiments.studies.rows import Row
from splitmodel._experiments.studies.running import run_cases
from splitmodel._language import FormulationLike, MethodLike
from splitmodel._problem import Instance
from splitmodel._solvers import Solver
from splitmodel._support.executors import ExecutorLike, check_executor
from splitmodel._support.wording import html_table

T = TypeVar("T")
Several: TypeAlias = T | Iterable[T] | Mapping[str, T]


@dataclass(frozen=True, repr=False)
class Study:
    """A finished study.

    Attributes
    ----------
    rows
        A named tuple for each case, fit for a ``DataFrame``.
    """

    rows: tuple[Row, ...]
    _file: Path | None = field(default=None, compare=False)

    def summary(self) -> list[summary.Summary]:
        """Returns a named tuple for each group of rows that differ only in the seed."""
        return summary.summarise(self.rows)

    def latex(self) -> str:
        """Returns the summary as a ``tabular`` that needs no package."""
        return summary.latex(self.summary())

    def _tally(self) -> str:
        counts = Counter(row.status for row in self.rows).most_common()
        return ", ".join(f"{count:,} {status}" for status, count in counts)

    def _repr_html_(self) -> str:
        header, *body = summary.cells(self.summary())
        return f"{html_table(header, body)}<p>Rows: {self._tally()}.</p>"

    def __repr__(self) -> str:
        return f"<Study: {self._tally()}>"


def study(
    generators: Several[str | Generator | Instance | PathLike[str]],
    sizes: int | str | Iterable[int | str | tuple[int, int]] = (),
    *,
    seeds: int | Iterable[int] = 1,
    formulations: Several[FormulationLike] = (),
    methods: Several[MethodLike] = (),
    solvers: Several[str | Solver] = "highs",
    options: Mapping[str, object] | None = None,
    time_limit: float | None = 60,
    optimum: bool = True,
    output: str | PathLike[str] | None = None,
    executor: ExecutorLike = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Study:
    """Runs each formulation and method with each solver on each instance.

    A case that fails, crashes or runs out of time becomes a row that says so.

    Parameters
    ----------
    generators, formulations, methods, solvers
        Each is one, a list, or a mapping from the names that the rows should show.
        An ``Instance`` or its file may stand for a generator, and runs once.
    sizes
        A list of ``(machines, jobs)``, and of numbers ``k`` for the tight families.
        Only generators need them.
    seeds
        A list, or a count that starts from seed 0.
    options
        For every generator, as in ``generate``. Instances and files take ``mode``,
        ``objective``, ``setup`` and ``machines``.
    time_limit
        In seconds, for each case.
    optimum
        Whether to seek each instance's optimum, once, to measure the ratios against.
    output
        A CSV file that gets each row as it finishes. The same call resumes from it.
    executor, workers
        A ``concurrent.futures`` executor, or a Dask client or scheduler's address.
        Without one, cases run in so many local ``workers``, by default one a core.
    progress
        Called with the number of finished rows, and of all rows.

    Returns
    -------
    Study
        The rows of all cases, with those that it resumed.

    Raises
    ------
    InputError
        Before any work, for a bad argument or an ``output`` that holds something else.
    SolverError
        If the executor breaks.

    Examples
    --------
    >>> sm.study("lst-gap", [1], formulations="lst", workers=1)
    <Study: 2 done>
    """
    check_executor(executor, workers)
    given = generators, sizes, seeds, formulations, methods, solvers
    cases, digest = plan_cases(*given, dict(options or {}), time_limit, optimum)
    if executor is None:  # A cluster may have solvers that this machine lacks.
        for name in {case.solver[0] for case in cases}:
            Solver(name)

    journal, keys = Journal(digest), dict.fromkeys(c.row for c in cases)
    with nullcontext() if output is None else journal.kept_in(Path(output), keys):
        run_cases(cases, journal, executor, workers, progress or (lambda *_: None))
    return Study(tuple(journal.rows[key] for key in keys), journal.path)
