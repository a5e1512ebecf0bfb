"""Every other solver, through Pyomo."""

import logging
import math
import re
import subprocess
from collections.abc import Mapping
from io import StringIO
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.factory import SolverFactory as NewFactory
from pyomo.core.expr import LinearExpression

from splitmodel._problem.arrays import Floats
from splitmodel._problem.errors import InputError, SolverError, unknown
from splitmodel._solvers.catalogue import KNOWN, TESTED, Entry
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.program import Program, Solution

Condition = pyo.TerminationCondition

_STOPPED = (
    *(Condition.maxTimeLimit, Condition.maxIterations, Condition.maxEvaluations),
    *(Condition.feasible, Condition.intermediateNonInteger, Condition.userInterrupt),
)


class Bridge:
    """Restates a scaled program in Pyomo, for a solver of either of its factories."""

    def __init__(self, name: str, options: Mapping[str, Any]) -> None:
        self._name = name
        self._entry = KNOWN.get(
            name, Entry(name, "Install it, and its licence if any.")
        )
        self._options = dict(options)

        if self._entry.pyomo_name not in {*pyo.SolverFactory, *NewFactory}:
            public = {n for n in pyo.SolverFactory if n[0] != "_"}
            raise InputError(
                f"{unknown('solver', name, {*KNOWN, *public})} Choose from "
                f"{', '.join(TESTED)}, or any solver that Pyomo knows."
            )
        with LoggingIntercept(StringIO(), "pyomo"):
            try:
                available = self._fresh().available(exception_flag=False)
            except Exception:  # Each of Pyomo's plug-ins fails in its own way.
                available = False
        if not available:
            raise InputError(
                f"The solver {name} is not installed. {self._entry.remedy}"
            )

    def solve(
        self, program: Program, deadline: Deadline, start: Floats | None, basis: Any
    ) -> Solution:
        model = _restate(program)
        if self._entry.gives_duals and not program.is_mip:
            model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)

        with LoggingIntercept(StringIO(), "pyomo", logging.WARNING):
            try:
                results = self._run(model, program, deadline)
            except subprocess.TimeoutExpired:
                return Solution("stopped")
            return self._read(results, model, program)

    def _fresh(self) -> Any:
        name = self._entry.pyomo_name
        if name in pyo.SolverFactory:
            return pyo.SolverFactory(name)
        return pyo.SolverFactory(f"{name}_v2")

    def _run(
        self, model: pyo.ConcreteModel, program: Program, deadline: Deadline
    ) -> Any:
        solver = self._fresh()
        seconds = deadline.remaining
        if self._entry.whole_seconds and seconds < 1e8:
            seconds = math.ceil(seconds)
        limit = {"timelimit": seconds} if seconds < 1e8 else {}
        for_lp = {} if program.is_mip else self._entry.lp_options
        options = {**self._entry.options, **for_lp, **self._options}
        if not program.presolve:
            options.update(self._entry.no_presolve)
        try:
            results = solver.solve(
                model, load_solutions=False, options=options, **limit
            )
        except subprocess.TimeoutExpired:
            raise
        except Exception as error:  # SCIP raises the base class itself.
            self._refuse_unknown_options(f"{getattr(solver, '_log', '')} {error}")
            raise SolverError(f"{self._name} failed: {error}") from error
        self._refuse_unknown_options(getattr(solver, "_log", None) or "")
        return results

    def _refuse_unknown_options(self, log: str) -> None:
        pattern = self._entry.unknown_option
        if self._options and pattern and re.search(pattern, log):
            named = [name for name in self._options if name in log] or self._options
            raise InputError(
                f"{self._name} has no option {' or '.join(map(repr, named))}. "
                "Its own manual lists those that exist."
            )

    def _read(
        self, results: Any, model: pyo.ConcreteModel, program: Program
    ) -> Solution:
        condition = results.solver.termination_condition
        optimal = condition in (Condition.optimal, Condition.globallyOptimal)
        if condition == Condition.infeasible:
            return Solution("infeasible")
        if not optimal and condition not in _STOPPED:
            return Solution("undecided")
        if not len(results.solution):
            return Solution("undecided" if optimal else "stopped")

        results.solver.status = pyo.SolverStatus.ok
        model.solutions.load_from(results)
        values = np.array([v.value or 0.0 for v in model.x.values()])
        if not optimal:
            return Solution("stopped", values, bound=self._bound(results, program))
        if program.is_mip:
            bound = self._bound(results, program)
            if self._entry.closes_gap and not self._options:
                bound = float(program.cost @ values) + program.offset
            return Solution("optimal", values, bound=bound)
        return Solution("optimal", values, duals=_duals(model, program))

    def _bound(self, results: Any, program: Program) -> float:
        bound = results.problem.lower_bound
        usable = program.is_mip and self._entry.gives_bound and bound is not None
        return float(bound) + program.offset if usable else -np.inf


def _restate(program: Program) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(program.cost)))
    x = list(model.x.values())
    for variable, low, high, integer in zip(
        x, program.lower.tolist(), program.upper.tolist(), program.integer, strict=True
    ):
        variable.bounds = low if low > -1e15 else None, high if high < 1e15 else None
        variable.domain = pyo.Integers if integer else pyo.Reals

    def combination(columns: Any, coefficients: Floats) -> LinearExpression:
        terms = zip(columns.tolist(), coefficients.tolist(), strict=True)
        return LinearExpression(
            [a * x[k] for k, a in terms if abs(a) > 1e-10] or [0 * x[0]]
        )

    model.cost = pyo.Objective(expr=combination(np.arange(len(x)), program.cost))
    model.rows = pyo.Constraint(pyo.Any)
    matrix = program.matrix.tocsr()
    sides = zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
    for k, (low, high) in enumerate(sides):
        span = slice(matrix.indptr[k], matrix.indptr[k + 1])
        body = combination(matrix.indices[span], matrix.data[span])
        if low == high:
            model.rows[k, "="] = body == low
            continue
        if low > -np.inf:
            model.rows[k, ">"] = body >= low
        if high < np.inf:
            model.rows[k, "<"] = body <= high
    return model


def _duals(model: pyo.ConcreteModel, program: Program) -> Floats | None:
    if not model.component("dual"):
        return None
    duals = np.zeros(program.matrix.shape[0])
    for (k, _), row in model.rows.items():
        duals[k] += model.dual.get(row, 0)
    return duals
