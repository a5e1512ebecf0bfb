"""The MILP that chooses the sequence in which things complete.

When one of them completes, each machine has done all its work for that one and the
earlier ones. That needs no big-M, and without release dates, families and preemption it
is the whole truth: each machine then runs one piece a job in that sequence. Otherwise
``timing`` or ``intervals`` adds the clock.

Each objective here is a weighted tardiness. Completion time has the due date 0, and the
makespan is the completion time of one order.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo

from splitmodel._exact.cuts import Groups, add_cuts
from splitmodel._exact.milp import DATED, MARGIN
from splitmodel._language.assignment import assignment_model
from splitmodel._problem import (
    Floats,
    Instance,
    batches,
    earliest_ends,
    horizon,
    order_due_dates,
    orders_of,
)
from splitmodel._problem.lots import earliest_with_lots

OBJECTIVES = ("makespan", "weighted-completion", "weighted-tardiness")


class Term(NamedTuple):
    """An order that costs weight × max(0, end - due), and its earliest end."""

    jobs: Sequence[int]
    weight: float
    due: float
    earliest: float


def terms(instance: Instance) -> list[Term]:
    """Returns the orders that can cost anything."""
    orders = orders_of(instance)
    dated = DATED.supports(instance)
    dates = order_due_dates(instance) if dated else np.zeros(len(orders))
    found = zip(orders, dates.tolist(), earliest_ends(instance).tolist(), strict=True)
    return [
        Term(order.jobs, order.weight, due, earliest)
        for order, due, earliest in found
        if order.weight > 0 and due < np.inf
    ]


def sequence_model(
    instance: Instance, known: float, groups: Groups, cuts: bool = True
) -> pyo.ConcreteModel:
    """Covers an optimal schedule, if some schedule has the value ``known``.

    ``groups`` are the sets of jobs that are put in sequence: those of the ``terms``, or
    each job alone. Beyond an ``assignment_model`` it has the setups ``y``, each group's
    ``end``, the indicator ``before(g, h)``, and each job's ``deadline``. The
    ``cuts`` break symmetries, so they suit no model that is held to given pieces.
    """
    p, s, r = instance.processing, instance.setup, instance.release
    whole = instance.mode == "nonpreemptive"
    deadline = _deadlines(instance, known)
    room = deadline - (np.maximum(r, s) if instance.has_families else r + s)
    share = np.where(p > 0, np.minimum(1, room / p), 1)
    model = assignment_model(instance, (room >= 0) & (share >= (1 if whole else 0)))
    model.deadline = deadline

    model.y = pyo.Var(model.pairs, domain=pyo.Binary)

    @model.Constraint(model.pairs)
    def set_up(m: Any, i: int, j: int) -> Any:
        return m.x[i, j] == m.y[i, j] if whole else m.x[i, j] <= m.y[i, j] * share[i, j]

    earliest = earliest_with_lots(instance)
    model.groups = pyo.RangeSet(0, len(groups) - 1)
    limits = [(earliest[list(g)].max(), deadline[list(g)].max()) for g in groups]
    model.end = pyo.Var(model.groups, bounds=lambda m, g: limits[g])
    model.rows = pyo.ConstraintList()

    _add_sequence(model)
    _add_loads(model, instance, groups, share)
    _add_objective(model, instance, groups)
    if cuts:
        add_cuts(model, instance, groups)
    return model


def _deadlines(instance: Instance, known: float) -> Floats:
    """Returns times that all jobs meet in some optimal schedule."""
    costly = terms(instance)
    least = sum(term.weight * max(0, term.earliest - term.due) for term in costly)
    deadline = np.full(instance.num_jobs, horizon(instance))
    for jobs, weight, due, earliest in costly:
        latest = max(earliest, due) + max(0, known * (1 + MARGIN) - least) / weight
        deadline[list(jobs)] = np.minimum(deadline[list(jobs)], latest)
    return deadline * (1 + MARGIN)


def _add_sequence(model: pyo.ConcreteModel) -> None:
    """Adds a linear order of the groups."""
    model.first = pyo.Var(list(combinations(model.groups, 2)), domain=pyo.Binary)
    first = model.first
    model.before = lambda g, h: first[g, h] if g < h else 1 - first[h, g]

    @model.Constraint(list(combinations(model.groups, 3)))
    def transitive(m: Any, f: int, g: int, h: int) -> Any:
        return 0, m.first[f, g] + m.first[g, h] - m.first[f, h], 1


def _add_loads(
    model: pyo.ConcreteModel, instance: Instance, groups: Groups, share: Floats
) -> None:
    """Makes each group end after each machine's work for it and the earlier ones.

    ``done[j, g]`` says that job j is complete when group g is. ``worked`` and ``paid``
    are its products with the fractions and the setups.
    """
    p, s, rows = instance.processing, instance.setup, model.rows
    batch = batches(instance).tolist()
    model.done = pyo.Var(model.jobs, model.groups, domain=pyo.UnitInterval)
    model.worked = pyo.Var(model.pairs, model.groups, domain=pyo.UnitInterval)
    model.paid = pyo.Var(pyo.Any, dense=False, domain=pyo.UnitInterval)
    for g in model.groups:
        for h, jobs in enumerate(groups):
            for j in jobs:
                rows.add(model.done[j, g] >= (1 if g == h else model.before(h, g)))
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


def _add_objective(
    model: pyo.ConcreteModel, instance: Instance, groups: Groups
) -> None:
    costly = terms(instance)
    own_ends = [term.jobs for term in costly] == list(groups)
    latest = [model.deadline[list(t.jobs)].max() - t.due for t in costly]
    model.late = pyo.Var(range(len(costly)), bounds=lambda m, k: (0, max(0, latest[k])))

    cost = 0
    for k, (jobs, weight, due, _) in enumerate(costly):
        if own_ends and due <= 0:
            cost += weight * (model.end[k] - due)
            continue
        for g in [k] if own_ends else jobs:
            model.rows.add(model.end[g] - due <= model.late[k])
        cost += weight * model.late[k]
    model.objective.expr = cost
