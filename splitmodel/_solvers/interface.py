"""What the solvers besides HiGHS share: their input, their options and their errors.

Each has a module with one function, ``run``, from a ``Call`` to an ``Answer``.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from splitmodel._problem import Floats, Ints
from splitmodel._solvers.catalogue import SOLVERS, Entry, Options
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.program import Basis, Program, Solution
from splitmodel._support import InputError, SolverError, SplitmodelError

SMALLEST_ENTRY = 1e-10
LARGEST_BOUND = 1e15
LONGEST_LIMIT = 1e6  # Seconds. GLPK counts milliseconds in 32 bits.


class LicenceError(SolverError):
    """The solver's licence has lapsed, or does not cover a model of this size."""


@dataclass(frozen=True, eq=False)
class Call:
    """A program with no offset, each of whose rows is of sense L, G or E."""

    solver: str
    program: Program
    options: Options
    deadline: Deadline
    start: Floats | None

    @property
    def senses(self) -> NDArray[np.str_]:
        lower, upper = self.program.row_lower, self.program.row_upper
        return np.select([lower == upper, np.isfinite(upper)], ["E", "L"], "G")

    @property
    def sides(self) -> Floats:
        lower, upper = self.program.row_lower, self.program.row_upper
        return np.where(np.isfinite(upper), upper, lower)

    def set_options(self, set_option: Callable[[str, object], object]) -> None:
        for name, value in self.options.items():
            try:
                set_option(name, value)
            except Exception as error:  # Each solver has its own classes.
                raise self.refused(name, str(error)) from error

    def refused(self, option: str, reason: str) -> InputError:
        return InputError(
            f"{self.solver} refuses the option {option!r} ({reason.strip()}). "
            "Its own manual lists the names and values."
        )


class Answer(NamedTuple):
    """A solver's own status, with a MIP's bound or an LP's duals."""

    status: object
    values: ArrayLike | None = None
    bound: float = -np.inf
    duals: ArrayLike | None = None


class Interface:
    """A solver by its plain name. A trial solve checks its licence and the options."""

    def __init__(self, name: str, options: Options) -> None:
        self._name, self._options = name, dict(options)
        self._entry = SOLVERS.get(name, Entry())
        self._seconds = np.inf
        for option in options:
            if option.lower() in self._entry.time_limit:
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
        plain, origin = _plain(program)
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
                if not self._entry.executable:
                    raise

        from splitmodel._solvers import bridge

        bridge.require(self._name)
        self._run = bridge.run
        self._entry = replace(self._entry, **bridge.STATUSES)

    def _options_for(self, program: Program, deadline: Deadline) -> Options:
        entry = self._entry
        options = {**entry.options, **({} if program.is_mip else entry.lp_options)}
        options.update(self._options)
        if not program.presolve:
            options.update(entry.no_presolve)
        if entry.time_limit and deadline.remaining < LONGEST_LIMIT:
            options[entry.time_limit[0]] = deadline.remaining
        return options

    def _read(
        self, answer: Answer, program: Program, origin: Ints, deadline: Deadline
    ) -> Solution:
        entry, status = self._entry, answer.status
        if status not in entry.optimal + entry.stopped:
            if deadline.expired:  # Some solvers call a time-out infeasible.
                return Solution("stopped")
            infeasible = status in entry.infeasible or (
                status in entry.infeasible_or_unbounded and _bounded_below(program)
            )
            return Solution("infeasible" if infeasible else "undecided")

        values = None if answer.values is None else np.array(answer.values, dtype=float)
        bound = answer.bound if abs(answer.bound) < LARGEST_BOUND else -np.inf
        if status in entry.stopped:
            if program.is_mip:
                return Solution("stopped", values, bound=bound + program.offset)
            return Solution("stopped")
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
        name, entry = self._name, self._entry
        try:
            yield
        except SplitmodelError:
            raise
        except ModuleNotFoundError as error:
            message = f"The solver {name} is not installed. {entry.remedy}"
            raise InputError(message) from error
        except Exception as error:  # SCIP raises the base class itself.
            if program and entry.too_large and entry.too_large in str(error):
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


def _plain(program: Program) -> tuple[Program, Ints]:
    """Restates a program as every solver takes it, with the origin of each row."""
    low, high = program.row_lower, program.row_upper
    capped = np.flatnonzero(np.isfinite(high))
    floored = np.flatnonzero(np.isfinite(low) & (low != high))
    origin = np.append(capped, floored)
    matrix = program.matrix.tocsr()[origin]
    matrix.data[abs(matrix.data) <= SMALLEST_ENTRY] = 0
    matrix.eliminate_zeros()

    lower = np.where(program.lower > -LARGEST_BOUND, program.lower, -np.inf)
    upper = np.where(program.upper < LARGEST_BOUND, program.upper, np.inf)
    plain = replace(
        program,
        matrix=matrix,
        offset=0.0,
        row_lower=np.append(np.where(low == high, low, -np.inf)[capped], low[floored]),
        row_upper=np.append(high[capped], np.full(len(floored), np.inf)),
        lower=np.where(program.integer, np.ceil(lower.round(8)), lower),
        upper=np.where(program.integer, np.floor(upper.round(8)), upper),
    )
    return plain, origin


def _bounded_below(program: Program) -> bool:
    cheapest = np.where(program.cost > 0, program.lower, program.upper)
    return bool(np.isfinite(cheapest[program.cost != 0]).all())
