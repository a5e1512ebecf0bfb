"""The checks between a solver's answer and anything that relies on it."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from splitmodel._problem import Floats
from splitmodel._solvers import duality
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.program import Program, Solution
from splitmodel._solvers.scaling import Scaling
from splitmodel._solvers.sifting import is_wide, sift
from splitmodel._support import SolverError

ROW_TOLERANCE = 1e-6
MIP_ROW_TOLERANCE = 1e-4  # GLPK takes 1e-5 for an integer.
ROUNDING = 1e-12  # A smaller violation does not prove a program infeasible.
LARGEST_ENTRY = 1e13  # From 1e15, HiGHS drops the row and reports "optimal".


class Backend(Protocol):
    """A solver as it is. Its answer is unchecked, and has no objective value."""

    def solve(
        self, program: Program, deadline: Deadline, start: Floats | None, basis: Any
    ) -> Solution: ...


def solve_guarded(
    backend: Backend,
    name: str,
    program: Program,
    deadline: Deadline,
    start: Floats | None,
    basis: Any,
) -> Solution:
    """Scales a program, solves it, rechecks the point, and proves the bound."""
    finite = np.isfinite(program.matrix.data).all() and np.isfinite(program.cost).all()
    sides = program.row_lower, program.row_upper, program.lower, program.upper
    if not finite or any(np.isnan(side).any() for side in sides):
        raise SolverError("The model has an infinite or undefined coefficient.")
    if _plainly_infeasible(program):
        return Solution("infeasible", bound=np.inf)
    if not len(program.cost):
        duals = np.zeros(len(program.row_lower))
        return Solution("optimal", np.zeros(0), program.offset, program.offset, duals)

    scaling = Scaling.of(program)
    scaled = scaling.apply(program)
    if abs(scaled.matrix.data).max(initial=0) > LARGEST_ENTRY:
        raise SolverError(
            "The coefficients of one constraint span more than 13 orders of magnitude, "
            "which no solver resolves. Bar pairs instead of giving them huge times."
        )

    start = None if start is None else start / scaling.column
    return scaling.undo(_Run(backend, name, deadline).solve(scaled, start, basis))


def _plainly_infeasible(program: Program) -> bool:
    row, _, value = program.entries()
    empty = np.bincount(row, value != 0, len(program.row_lower)) == 0
    unmet = empty & ((program.row_lower > ROUNDING) | (program.row_upper < -ROUNDING))
    return bool(unmet.any() or (program.lower > program.upper).any())


class _Run:
    def __init__(self, backend: Backend, name: str, deadline: Deadline) -> None:
        self.backend, self.name, self.deadline = backend, name, deadline

    def solve(self, program: Program, start: Floats | None, basis: Any) -> Solution:
        if basis is None and is_wide(program):
            with suppress(SolverError):
                if (sifted := sift(program, self._solve_part, start)) is not None:
                    return self._checked(program, sifted)

        if basis is not None:  # It may be too ill-conditioned to start from.
            with suppress(SolverError):
                return self._judged(program, self._ask(program, start, basis))
        return self._judged(program, self._ask(program, start))

    def _judged(self, program: Program, found: Solution) -> Solution:
        if found.status == "infeasible" and program.is_mip:
            return Solution("infeasible", bound=np.inf)
        if found.status in ("infeasible", "undecided"):
            return self._confirm_infeasible(program, found.status == "infeasible")
        return self._checked(program, found)

    def _solve_part(self, part: Program, basis: Any) -> Solution:
        return self._checked(part, self._ask(part, basis=basis))

    def _ask(
        self, program: Program, start: Floats | None = None, basis: Any = None
    ) -> Solution:
        if self.deadline.expired:
            return Solution("stopped")
        found = self.backend.solve(program, self.deadline, start, basis)
        if found.status in ("infeasible", "undecided") and self.deadline.expired:
            return Solution("stopped")  # Some solvers call a time-out infeasible.
        return found

    def _checked(self, program: Program, found: Solution) -> Solution:
        if found.values is None:
            return found

        values = np.clip(found.values, program.lower, program.upper)
        values[program.integer] = np.round(values[program.integer])
        tolerance = MIP_ROW_TOLERANCE if program.is_mip else ROW_TOLERANCE
        if program.broken_rows(values, tolerance).any():
            if found.status == "stopped":
                return Solution("stopped", bound=found.bound)
            raise SolverError(
                f"{self.name} returned a point that breaks the model's constraints. "
                "Try another solver (--solver)."
            )

        objective = float(program.cost @ values) + program.offset
        found = replace(found, values=values, objective=objective)
        if program.is_mip or (found.status == "stopped" and found.duals is None):
            return replace(found, bound=min(found.bound, objective))

        duals = found.duals
        if duals is None:
            dual_values = self._ask(duality.dual_program(program)).values
            if dual_values is None:
                return replace(found, status="stopped")
            duals = duality.row_duals(program, dual_values)
        bound, duals = duality.proven_bound(program, values, duals)
        return replace(found, bound=min(bound, objective), duals=duals)

    def _confirm_infeasible(self, program: Program, claimed: bool) -> Solution:
        elastic = duality.elastic_program(program)
        violation = self._checked(elastic, self._ask(elastic))
        if violation.bound > ROUNDING:
            return Solution("infeasible", bound=np.inf)
        if self.deadline.expired:
            return Solution("stopped")
        nearly = violation.objective < ROW_TOLERANCE
        if claimed or (nearly and (program.bounded_below or violation.objective > 0)):
            return Solution("undecided")
        raise SolverError(
            f"{self.name} found no optimum. The model may be unbounded; if it is not, "
            "try another solver (--solver)."
        )
