"""Building a formulation's model, and reading its fractional solution."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC

from splitmodel._engine.mistakes import check_minimises, explaining_indices
from splitmodel._engine.model import SelfReading
from splitmodel._engine.statement import Statement
from splitmodel._engine.threshold import LEAST_MARGIN
from splitmodel._problem import Floats, Fractional, Instance
from splitmodel._problem.fractional import SUM_TOLERANCE
from splitmodel._solvers import Solution
from splitmodel._solvers.compiler import Compiled, compile_model
from splitmodel._support import InputError


def build(make_model: Callable[[], Any], makespan: float) -> Compiled:
    """Builds and compiles a model whose ``makespan``, if any, is about that large."""
    # Arithmetic on barred pairs may warn. What reaches the model is checked.
    with np.errstate(all="ignore"), PauseGC(), explaining_indices():
        model = make_model()
    check_minimises(model)
    variable = getattr(model, "makespan", None)
    if isinstance(variable, pyo.Var) and makespan > 0:
        if model.component("scaling_factor") is None:
            model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.LOCAL)
        model.scaling_factor[variable] = 1 / makespan
    return compile_model(model)


def read_solution(
    statement: Statement,
    instance: Instance,
    solved: tuple[Compiled, Solution],
    horizon: float,
) -> Fractional | None:
    """Reads ``x[machine, job]`` if the model has it, or an interval model's ``y``."""
    compiled, found = solved
    if isinstance(compiled.model, SelfReading):
        return compiled.model.fractional(instance, compiled, found)

    variable = compiled.model.component("x")
    if found.values is None or not isinstance(variable, pyo.Var):
        return None

    x = np.zeros(instance.processing.shape)
    try:
        for (machine, job), share in pairs_in_use(compiled, found.values).items():
            x[machine, job] = share
    except (IndexError, TypeError, ValueError):
        raise InputError(
            f"The variable x of {statement.name} must be indexed [machine, job], by "
            "position. Are its indices swapped? Rename it if it means something else."
        ) from None

    jobs_done, rows_done = (
        np.allclose(x.sum(axis=k), 1, atol=SUM_TOLERANCE) for k in (0, 1)
    )
    if instance.num_machines == instance.num_jobs and rows_done and not jobs_done:
        raise InputError(
            f"The variable x of {statement.name} sums to 1 over its second index. Are "
            "its indices swapped? It must be indexed [machine, job]."
        )
    return Fractional(instance, x, horizon, statement.lifted)


def pairs_in_use(compiled: Compiled, point: Floats) -> dict[Any, float]:
    """Returns the nonzero entries of the model's variable ``x``."""
    x = compiled.model.component("x")
    used = np.flatnonzero(point).tolist()
    members = ((compiled.variables[k], point[k]) for k in used)
    return {v.index(): value for v, value in members if v.parent_component() is x}


def first_guess(instance: Instance) -> float:
    """Returns the larger of the least mean load and the longest unavoidable piece."""
    size = instance.processing + instance.setup
    piece = size if instance.mode == "nonpreemptive" else instance.setup
    mean = size.min(axis=0).sum() / instance.num_machines
    return float(max(mean * (1 - LEAST_MARGIN), piece.min(axis=0).max()))
