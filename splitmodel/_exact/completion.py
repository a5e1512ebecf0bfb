"""The least weighted completion time, by a MILP that covers every schedule.

The model chooses the sequence in which things complete. When one of them completes,
each machine has done all its work for that one and the earlier ones. That needs no
big-M, and without release dates and families it is the whole truth: each machine then
runs one piece a job in that sequence. With them, ``timing`` adds the clock.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
import pyomo.core as pyo

from splitmodel._engine.building import build
from splitmodel._exact.cuts import Groups, add_cuts
from splitmodel._exact.milp import MARGIN, meets_simple_bound, solve_milp
from splitmodel._exact.rebuilding import schedule_of
from splitmodel._exact.timing import add_timing, timed_sequence
from splitmodel._language.assignment import assignment_model
from splitmodel._problem import (
    SEQUENCE_SPANS,
    Floats,
    Instance,
    Result,
    Schedule,
    baseline_schedule,
    batches,
    earliest_completion,
    earliest_ends,
    horizon,
    orders_of,
)
from splitmodel._solvers import Context, Solution


def exact_completion(instance: Instance, context: Context) -> Result:
    """Solves split or nonpreemptive mode. Out of time, it gives the best so far."""
    if meets_simple_bound(best := baseline_schedule(instance)):
        return Result(best, best.value, 1.0)

    compiled = build(lambda: _model(instance, best.value), 0)

    def rebuild(point: Floats) -> Schedule:
        compiled.load(Solution("optimal", point))
        return _schedule(instance, compiled.model)

    return solve_milp(compiled.program, rebuild, best, SEQUENCE_SPANS, context)


def model_size(instance: Instance) -> int:
    """Returns about how many constraints the model has."""
    count = len(_groups(instance))
    pieces = instance.allowed.sum(axis=1, dtype=float)
    if instance.mode == "split":
        pieces *= [len(np.unique(dates)) for dates in instance.release]
    timing = pieces @ instance.allowed.sum(axis=1) if _timed(instance) else 0
    return int(count**3 / 3 + 3 * count * instance.allowed.sum() + timing)


def _timed(instance: Instance) -> bool:
    return instance.has_releases or instance.has_families


def _groups(instance: Instance) -> Groups:
    """Returns the sets of jobs that the model puts in sequence."""
    if _timed(instance):
        return [(j,) for j in range(instance.num_jobs)]
    return [order.jobs for order in orders_of(instance) if order.weight > 0]


def _model(instance: Instance, known: float) -> pyo.ConcreteModel:
    p, s, r = instance.processing, instance.setup, instance.release
    whole = instance.mode == "nonpreemptive"
    due = _deadlines(instance, known)
    room = due - (np.maximum(r, s) if instance.has_families else r + s)
    share = np.where(p > 0, np.minimum(1, room / p), 1)
    model = assignment_model(instance, (room >= 0) & (share >= (1 if whole else 0)))

    model.y = pyo.Var(model.pairs, domain=pyo.Binary)

    @model.Constraint(model.pairs)
    def set_up(m: Any, i: int, j: int) -> Any:
        return m.x[i, j] == m.y[i, j] if whole else m.x[i, j] <= m.y[i, j] * share[i, j]

    groups, earliest = _groups(instance), earliest_completion(instance)
    model.groups = pyo.RangeSet(0, len(groups) - 1)
    limits = [(earliest[list(g)].max(), due[list(g)].max()) for g in groups]
    model.end = pyo.Var(model.groups, bounds=lambda m, g: limits[g])
    before = _add_sequence(model)

    model.rows = rows = pyo.ConstraintList()
    _add_loads(model, instance, share, before)
    add_cuts(model, instance, groups)

    orders = [order for order in orders_of(instance) if order.weight > 0]
    ends = model.end
    if _timed(instance):
        add_timing(model, instance, due, before)
        ends = model.last = pyo.Var(
            range(len(orders)), bounds=lambda m, k: (0, due[list(orders[k].jobs)].max())
        )
        for k, order in enumerate(orders):
            for j in order.jobs:
                rows.add(model.end[j] <= ends[k])
    model.objective.expr = sum(order.weight * ends[k] for k, order in enumerate(orders))
    return model


def _add_loads(
    model: pyo.ConcreteModel,
    instance: Instance,
    share: Floats,
    before: Callable[[int, int], Any],
) -> None:
    """Makes each group end after each machine's work for it and the earlier ones.

    ``done[j, g]`` says that job j is complete when group g is. ``worked`` and ``paid``
    are its products with the fractions and the setups.
    """
    p, s, rows = instance.processing, instance.setup, model.rows
    groups, batch = _groups(instance), batches(instance).tolist()
    model.done = pyo.Var(model.jobs, model.groups, domain=pyo.UnitInterval)
    model.worked = pyo.Var(model.pairs, model.groups, domain=pyo.UnitInterval)
    model.paid = pyo.Var(pyo.Any, dense=False, domain=pyo.UnitInterval)
    for g in model.groups:
        for h, jobs in enumerate(groups):
            for j in jobs:
                rows.add(model.done[j, g] >= (1 if g == h else before(h, g)))
        for j in model.jobs:
            parts = (model.worked[i, j, g] for i in model.machines_for[j])
            rows.add(sum(parts) == model.done[j, g])
        for i in model.machines:
            load, setups = 0, {}
            for j in model.jobs_on[i]:
                part = model.worked[i, j, g]
                rows.add(part <= model.x[i, j])
                load += part * p[i, j]
                if s[i, j] > 0:
                    paid = model.paid[i, batch[j], g]
                    rows.add(paid * share[i, j] >= part)
                    rows.add(paid >= model.y[i, j] + model.done[j, g] - 1)
                    setups[batch[j]] = paid * s[i, j]
            rows.add(load + sum(setups.values()) <= model.end[g])


def _deadlines(instance: Instance, known: float) -> Floats:
    """Returns times that all jobs meet in some optimal schedule."""
    orders, earliest = orders_of(instance), earliest_ends(instance)
    spare = known * (1 + MARGIN) - earliest @ [order.weight for order in orders]
    due = np.full(instance.num_jobs, horizon(instance) * (1 + MARGIN))
    for order, end in zip(orders, earliest, strict=True):
        if order.weight > 0:
            jobs = list(order.jobs)
            due[jobs] = np.minimum(due[jobs], end + spare / order.weight)
    return due


def _add_sequence(model: pyo.ConcreteModel) -> Callable[[int, int], Any]:
    """Adds a linear order of the groups. Returns the indicator of g before h."""
    model.first = pyo.Var(list(combinations(model.groups, 2)), domain=pyo.Binary)

    def before(g: int, h: int) -> Any:
        return model.first[g, h] if g < h else 1 - model.first[h, g]

    @model.Constraint(list(combinations(model.groups, 3)))
    def transitive(m: Any, f: int, g: int, h: int) -> Any:
        return 0, m.first[f, g] + m.first[g, h] - m.first[f, h], 1

    return before


def _schedule(instance: Instance, model: pyo.ConcreteModel) -> Schedule:
    if _timed(instance):
        pieces = timed_sequence(model)
    else:
        ahead = np.zeros(len(model.groups))
        for (g, h), first in model.first.items():
            ahead[h if first.value else g] += 1
        turn = np.full(instance.num_jobs, np.inf)
        for jobs, count in zip(map(list, _groups(instance)), ahead, strict=True):
            turn[jobs] = np.minimum(turn[jobs], count)
        in_turn = sorted(model.pairs, key=lambda pair: turn[pair[1]])
        pieces = [(i, j, model.x[i, j].value * model.y[i, j].value) for i, j in in_turn]
    return schedule_of(instance, pieces)
