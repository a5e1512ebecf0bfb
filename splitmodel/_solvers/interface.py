"""Any solver besides HiGHS: finding it, and reading its statuses and its errors."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module

import numpy as np

from splitmodel._problem import Floats, Ints
from splitmodel._solvers import call
from splitmodel._solvers.call import Answer, Call
from splitmodel._solvers.catalogue import SOLVERS, Dialect, Options
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.program import Basis, Program, Solution
from splitmodel._support import InputError, SolverError, SplitmodelError


class LicenceError(SolverError):
    """The solver's licence has lapsed, or does not cover a model of this size."""


class Interface:
    """A solver by its plain name. A trial solve checks its licence and the options."""

    def __init__(self, name: str, options: Options) -> None:
        self._name, self._options = name, dict(options)
        self._dialect = SOLVERS.get(name, Dialect())
        self._seconds = np.inf
        for option in options:
            if option.lower() in self._dialect.time_limit:
                self._seconds = _seconds(name, option, self._options.pop(option))

        with self._explained():
            self._find_installed()
            if name in SOLVERS:
                trial = Program(matrix=np.ones((1, 1)), cost=np.ones(1), row_lower=1)
                self.solve(trial, Deadline(), None, None)

    def solve(
        self,
        program: Program,
        deadline: Deadline,
        start: Floats | None,
        basis: Basis | None,
    ) -> Solution:
        plain, origin = call.plain_program(program)
        if (plain.lower > plain.upper).any():
            return Solution("infeasible")

        deadline = deadline.within(self._seconds)
        start = start if program.is_mip else None
        options = self._options_for(program, deadline)
        with self._explained(program):
            answer = self._run(Call(self._name, plain, options, deadline, start))
        return self._read(answer, program, origin, deadline)

    def _find_installed(self) -> None:
        if self._name in SOLVERS:
            try:
                module = import_module(f"splitmodel._solvers.{self._name}")
                self._run: Callable[[Call], Answer] = module.run
                return
            except ModuleNotFoundError:
                if not self._dialect.executable:
                    raise

        from splitmodel._solvers import bridge  # Pyomo's plug-ins are slow to load.

        bridge.require(self._name)
        self._run = bridge.run
        self._dialect = replace(self._dialect, **bridge.STATUSES)

    def _options_for(self, program: Program, deadline: Deadline) -> Options:
        dialect = self._dialect
        options = {**dialect.options, **({} if program.is_mip else dialect.lp_options)}
        options.update(self._options)
        if not program.presolve:
            options.update(dialect.no_presolve)
        if dialect.time_limit and deadline.remaining < call.LONGEST_LIMIT:
            options[dialect.time_limit[0]] = deadline.remaining
        return options

    def _read(
        self, answer: Answer, program: Program, origin: Ints, deadline: Deadline
    ) -> Solution:
        dialect, status = self._dialect, answer.status
        if status not in dialect.optimal + dialect.stopped:
            if deadline.expired:  # Some solvers call a time-out infeasible.
                return Solution("stopped")
            infeasible = status in dialect.infeasible or (
                status in dialect.infeasible_or_unbounded and program.bounded_below
            )
            return Solution("infeasible" if infeasible else "undecided")

        values = None if answer.values is None else np.array(answer.values, dtype=float)
        bound = answer.bound if abs(answer.bound) < call.LARGEST_BOUND else -np.inf
        if status in dialect.stopped:
            stopped = Solution("stopped", values, bound=bound + program.offset)
            return stopped if program.is_mip else Solution("stopped")
        if values is None:
            return Solution("undecided")
        if program.is_mip:
            return Solution("optimal", values, bound=bound + program.offset)
        if answer.duals is None:
            return Solution("optimal", values)
        duals = np.zeros(len(program.row_lower))
        np.add.at(duals, origin, answer.duals)
        return Solution("optimal", values, duals=duals)

    @contextmanager
    def _explained(self, program: Program | None = None) -> Iterator[None]:
        name, dialect = self._name, self._dialect
        try:
            yield
        except SplitmodelError:
            raise
        except ModuleNotFoundError as error:
            message = f"The solver {name} is not installed. {dialect.remedy}"
            raise InputError(message) from error
        except Exception as error:  # SCIP raises the base class itself.
            if program and dialect.too_large and dialect.too_large in str(error):
                rows, columns = program.matrix.shape
                raise LicenceError(
                    f"The model has {columns:,} variables and {rows:,} constraints, "
                    f"too many for {name}'s size-limited licence. Install a full "
                    "licence, or use another solver (--solver highs)."
                ) from error
            if re.search("licen[cs]", str(error), re.IGNORECASE):
                raise LicenceError(f"{name} has no valid licence: {error}") from error
            raise SolverError(f"{name} failed: {error}") from error


def _seconds(solver: str, option: str, value: object) -> float:
    try:
        return float(str(value))
    except ValueError:
        message = f"The {solver} option {option!r} cannot be {value!r}."
        raise InputError(message) from None
