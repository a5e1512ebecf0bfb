"""From a Pyomo model to matrices, and from a solution back into the model."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.repn import generate_standard_repn
from scipy import sparse

from splitmodel._problem.arrays import Floats
from splitmodel._problem.errors import InputError
from splitmodel._solvers.program import Program, Solution

_UNDERSTOOD = {
    *(pyo.Block, pyo.Constraint, pyo.Expression, pyo.Objective, pyo.Param, pyo.Var),
    *(pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck),
}


@dataclass(frozen=True, eq=False)
class Compiled:
    """A model with its program. Columns are variables, and rows are constraints."""

    model: pyo.ConcreteModel
    program: Program
    variables: list[Any]
    constraints: list[Any]
    column: dict[int, int]  # From the id of a variable.

    def values(self, variable: pyo.Var, point: Floats) -> Floats:
        """Returns an indexed variable's values at a point, in the order of its keys."""
        members = list(variable.values())
        columns = np.array([self.column.get(id(v), -1) for v in members], dtype=int)
        values = point[columns]
        for k in np.flatnonzero(columns < 0):
            values[k] = members[k].value or 0
        return values

    def load(self, solution: Solution) -> None:
        """Sets the variables' values, and the duals in the suffix ``model.dual``."""
        if solution.values is not None:
            for variable, value in zip(
                self.variables, solution.values.tolist(), strict=True
            ):
                variable.set_value(value, skip_validation=True)
        if solution.duals is not None:
            if self.model.component("dual") is None:
                self.model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
            duals = zip(self.constraints, solution.duals.tolist(), strict=True)
            self.model.dual.update(duals)


def compile_model(model: pyo.ConcreteModel) -> Compiled:
    """Compiles a linear model that minimises, and refuses any other.

    A ``scaling_factor`` suffix on a variable is read as 1 ÷ its typical size.
    """
    objective = _objective(model)
    constraints = list(model.component_data_objects(pyo.Constraint, active=True))

    column: dict[int, int] = defaultdict(count().__next__)
    seen: list[Any] = []
    coefficients: list[float] = []
    ends, sides = [0], []
    with PauseGC():
        for row in (*constraints, objective):
            low, body, high = _as_row(row)
            linear = generate_standard_repn(body, quadratic=False)
            if not linear.is_linear():
                raise InputError(f"{_label(row)} is not linear. Restate it linearly.")
            seen += linear.linear_vars
            coefficients += linear.linear_coefs
            ends.append(len(seen))
            sides.append((low, high, linear.constant))

        indices = np.fromiter(map(column.__getitem__, map(id, seen)), int, len(seen))
        member = np.empty(len(column), dtype=int)
        member[indices] = np.arange(len(seen))
        variables = [seen[k] for k in member.tolist()]
        lower, upper, integer = _domains(variables)

    shape = len(sides), len(variables)
    rows = sparse.csr_array((np.array(coefficients, float), indices, ends), shape)
    low, high, constant = np.array(sides, dtype=float).T
    broken = np.isnan(low) | np.isnan(high) | ~np.isfinite(constant)
    broken[
        np.searchsorted(ends, np.flatnonzero(~np.isfinite(rows.data)), "right") - 1
    ] = True
    if broken.any():
        raise InputError(
            f"{_label((*constraints, objective)[broken.argmax()])} has an infinite or "
            "undefined coefficient. Leave barred pairs, and pairs that do not fit the "
            "guess, out of the model."
        )

    program = Program(
        matrix=rows[:-1],
        cost=rows[[-1]].toarray()[0],
        offset=constant[-1],
        row_lower=(low - constant)[:-1],
        row_upper=(high - constant)[:-1],
        lower=lower,
        upper=upper,
        integer=integer,
        magnitude=_magnitudes(model, column),
    )
    return Compiled(model, program, variables, constraints, dict(column))


def _objective(model: pyo.ConcreteModel) -> Any:
    if not isinstance(model, pyo.Block) or not model.is_constructed():
        raise InputError(
            f"A formulation gave {model!r:.40}. End it with 'return model', where the "
            "model is a Pyomo ConcreteModel."
        )
    for kind in model.collect_ctypes(active=True) - _UNDERSTOOD:
        raise InputError(f"The model holds a {kind.__name__}. Restate it linearly.")

    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or not objectives[0].is_minimizing():
        raise InputError("The model needs exactly one active objective, to minimise.")
    return objectives[0]


def _as_row(row: Any) -> tuple[float, Any, float]:
    if row.ctype is pyo.Objective:
        return -np.inf, row.expr, np.inf

    low, body, high = row.to_bounded_expression()
    low = -np.inf if low is None else pyo.value(low)
    return low, body, np.inf if high is None else pyo.value(high)


def _domains(variables: list[Any]) -> tuple[Floats, Floats, list[bool]]:
    bounds = np.array([v.bounds for v in variables], dtype=float).reshape(-1, 2)
    lower = np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0])
    upper = np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1])
    return lower, upper, [v.is_integer() for v in variables]


def _magnitudes(model: pyo.ConcreteModel, column: dict[int, int]) -> Floats:
    magnitude = np.zeros(len(column))
    for variable, factor in (model.component("scaling_factor") or {}).items():
        if id(variable) in column:
            magnitude[column[id(variable)]] = 1 / factor
    return magnitude


def _label(row: Any) -> str:
    return f"{row.ctype.__name__} {row.name} of the model"
