"""Any other solver, through Pyomo."""

import logging
import math
import subprocess
import threading
from io import StringIO
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.common.tempfiles import TempfileManager
from pyomo.core.expr import LinearExpression
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from splitmodel._problem import Floats, Ints
from splitmodel._solvers.call import LONGEST_LIMIT, Answer, Call
from splitmodel._solvers.catalogue import TESTED
from splitmodel._solvers.watching import POLL_SECONDS
from splitmodel._support import InputError, unknown

STATUSES: dict[str, Any] = {
    "optimal": ("optimal", "globallyOptimal"),
    "stopped": (
        *("maxTimeLimit", "maxIterations", "maxEvaluations"),
        *("feasible", "intermediateNonInteger", "userInterrupt"),
    ),
    "infeasible": ("infeasible",),
    "infeasible_or_unbounded": ("infeasibleOrUnbounded",),
}
_turn = threading.Lock()  # Pyomo's log, output capture and files are process-wide.


def require(name: str) -> None:
    """Raises unless Pyomo knows the solver and finds it."""
    if name not in pyo.SolverFactory:
        public = {known for known in pyo.SolverFactory if known[0] != "_"}
        raise InputError(
            f"{unknown('solver', name, {*TESTED, *public})} Choose from "
            f"{', '.join(TESTED)}, or another solver that Pyomo knows."
        )
    with _turn, LoggingIntercept(StringIO(), "pyomo"):
        try:
            available = pyo.SolverFactory(name).available(exception_flag=False)
        except Exception:  # Each of Pyomo's plug-ins fails in its own way.
            available = False
    if not available:
        raise ModuleNotFoundError(name)


def run(call: Call) -> Answer:
    model = _restate(call)
    while not _turn.acquire(timeout=POLL_SECONDS):
        if call.deadline.expired:
            return Answer("maxTimeLimit")
    try:
        with LoggingIntercept(StringIO(), "pyomo", logging.WARNING):
            return _solve(call, model)
    except subprocess.TimeoutExpired:
        TempfileManager.pop()  # Pyomo leaves its files when it kills a solver.
        return Answer("maxTimeLimit")
    finally:
        _turn.release()


def _solve(call: Call, model: pyo.ConcreteModel) -> Answer:
    solver, seconds = pyo.SolverFactory(call.solver), call.deadline.remaining
    if isinstance(solver, PersistentSolver):
        solver.set_instance(model)
    limit = {"timelimit": max(1, math.ceil(seconds))} if seconds < LONGEST_LIMIT else {}
    results = solver.solve(model, load_solutions=False, options=call.options, **limit)

    status, bound = results.solver.termination_condition, results.problem.lower_bound
    answer = Answer(status.value, bound=-np.inf if bound is None else float(bound))
    if not len(results.solution):
        return answer
    results.solver.status = pyo.SolverStatus.ok
    model.solutions.load_from(results)
    if model.component("dual"):
        duals = [model.dual.get(row, 0) for row in model.rows.values()]
        answer = answer._replace(duals=duals)
    return answer._replace(values=[x.value or 0.0 for x in model.x.values()])


def _restate(call: Call) -> pyo.ConcreteModel:
    program, model = call.program, pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(program.cost)),
        bounds=lambda _, j: (float(program.lower[j]), float(program.upper[j])),
        domain=lambda _, j: pyo.Integers if program.integer[j] else pyo.Reals,
    )
    x = list(model.x.values())

    def combination(columns: Ints, coefficients: Floats) -> LinearExpression:
        terms = zip(columns.tolist(), coefficients.tolist(), strict=True)
        return LinearExpression([a * x[j] for j, a in terms] or [0 * x[0]])

    model.cost = pyo.Objective(expr=combination(np.arange(len(x)), program.cost))
    model.rows = pyo.ConstraintList()
    matrix = program.matrix.tocsr()
    sides = zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
    for k, (low, high) in enumerate(sides):
        span = slice(matrix.indptr[k], matrix.indptr[k + 1])
        body = combination(matrix.indices[span], matrix.data[span])
        model.rows.add(body == low if low == high else (low, body, high))
    if not program.is_mip:
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model
