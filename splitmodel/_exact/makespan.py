"""The least makespan, by a MILP with one piece for each machine–job pair.

One piece a pair loses nothing: a machine can run its pieces in order of release date,
and each family in one batch. With both families and release dates that fails.
"""

from functools import partial
from typing import Any

import numpy as np
import pyomo.core as pyo

from splitmodel._bounds.simple import simple_bound
from splitmodel._engine.building import build
from splitmodel._exact.milp import solve_milp
from splitmodel._language.assignment import assignment_model
from splitmodel._problem import (
    ASSIGNMENT_SPANS,
    Assignment,
    Floats,
    Instance,
    Result,
    Schedule,
    baseline_schedule,
    batches,
    round_up,
)
from splitmodel._solvers import Context
from splitmodel._solvers.compiler import Compiled


def exact_makespan(instance: Instance, context: Context) -> Result:
    """Solves split or nonpreemptive mode. Out of time, it gives the best so far."""
    best = baseline_schedule(instance)
    if best.value <= round_up(instance, simple_bound(instance)):
        return Result(best, best.value, 1.0)

    limit = best.value * (1 + 1e-4)
    compiled = build(lambda: _model(instance, limit), best.value)
    rebuild = partial(_schedule, instance, compiled)
    return solve_milp(compiled.program, rebuild, best, ASSIGNMENT_SPANS, context)


def _model(instance: Instance, limit: float) -> pyo.ConcreteModel:
    """Covers each schedule of makespan at most ``limit``."""
    p, s, r = instance.processing, instance.setup, instance.release
    whole = instance.mode == "nonpreemptive"
    share = np.where(p > 0, np.minimum(1, (limit - r - s) / p), 1)
    model = assignment_model(
        instance, (r + s <= limit) & (share >= (1 if whole else 0))
    )
    batch = batches(instance).tolist()

    model.batches = pyo.Set(initialize=sorted({(i, batch[j]) for i, j in model.pairs}))
    model.y = pyo.Var(model.batches, domain=pyo.Binary)
    for i, j in model.pairs:
        model.x[i, j].domain = pyo.Binary if whole else pyo.UnitInterval
        model.x[i, j].setub(share[i, j])

    @model.Constraint(model.pairs)
    def set_up(m: Any, i: int, j: int) -> Any:
        if whole and not instance.has_families:
            return m.x[i, j] == m.y[i, batch[j]]
        return m.x[i, j] <= m.y[i, batch[j]] * share[i, j]

    def time_for(i: int, jobs: list[int]) -> Any:
        setups = {batch[j]: s[i, j] for j in jobs}
        work = sum(model.x[i, j] * p[i, j] for j in jobs)
        return work + sum(model.y[i, b] * setup for b, setup in setups.items())

    @model.Constraint(model.machines)
    def load(m: Any, i: int) -> Any:
        return time_for(i, m.jobs_on[i]) <= m.makespan

    @model.Constraint([pair for pair in model.pairs if r[pair] > 0])
    def tail(m: Any, i: int, k: int) -> Any:
        later = [j for j in m.jobs_on[i] if r[i, j] >= r[i, k]]
        return m.y[i, batch[k]] * r[i, k] + time_for(i, later) <= m.makespan

    return model


def _schedule(instance: Instance, compiled: Compiled, point: Floats) -> Schedule:
    model, batch = compiled.model, batches(instance).tolist()
    paid = dict(zip(model.y, compiled.values(model.y, point) > 0.5, strict=True))
    x = np.zeros(instance.processing.shape)
    for (i, j), share in zip(model.x, compiled.values(model.x, point), strict=True):
        x[i, j] = share * paid[i, batch[j]]
    return Assignment(instance, x / x.sum(axis=0)).schedule()
