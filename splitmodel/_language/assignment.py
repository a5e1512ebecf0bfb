"""The part that all assignment relaxations share, and sums over it."""

from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from splitmodel._engine.model import Model
from splitmodel._problem import Floats, Instance
from splitmodel._support import InputError


def assignment_model(instance: Instance, allowed: Any = True) -> pyo.ConcreteModel:
    """Returns a model that assigns each job in full, and minimises ``makespan``.

    The load constraints are left to the caller. Only pairs that both the instance and
    the [machine, job] mask ``allowed`` admit get a variable. The components are:

    - the sets ``machines``, ``jobs`` and ``pairs``, all by position;
    - the lists ``jobs_on[i]`` and ``machines_for[j]``;
    - the variables ``x[i, j]`` and ``makespan``, and the constraints ``assigned[j]``.
    """
    try:
        usable = instance.allowed & np.broadcast_to(allowed, instance.allowed.shape)
    except (TypeError, ValueError):
        raise InputError(
            "allowed must hold True or False for each [machine, job] pair."
        ) from None

    model = Model("assignment")
    model.machines = pyo.RangeSet(0, instance.num_machines - 1)
    model.jobs = pyo.RangeSet(0, instance.num_jobs - 1)
    model.jobs_on = [np.flatnonzero(row).tolist() for row in usable]
    model.machines_for = [np.flatnonzero(column).tolist() for column in usable.T]
    pairs = [(i, j) for i, jobs in enumerate(model.jobs_on) for j in jobs]
    model.pairs = pyo.Set(initialize=pairs, dimen=2)

    model.x = pyo.Var(model.pairs, domain=pyo.UnitInterval)
    model.makespan = pyo.Var(domain=pyo.NonNegativeReals)
    model.objective = pyo.Objective(expr=model.makespan)

    model._x = np.empty(usable.shape, dtype=object)  # Much faster to index than x.
    model._x[usable] = np.fromiter(model.x.values(), object, len(pairs))

    @model.Constraint(model.jobs)
    def assigned(m: pyo.ConcreteModel, j: int) -> Any:
        shares = m._x[m.machines_for[j], j].tolist()
        return LinearExpression(shares or [0 * m.makespan]) == 1

    return model


def machine_load(model: pyo.ConcreteModel, cost: Floats, machine: int) -> Any:
    """Returns Σ_j cost[machine, j] · x[machine, j], much faster than ``sum``."""
    row = machine, model.jobs_on[machine]
    terms = zip(cost[row].tolist(), model._x[row].tolist(), strict=True)
    return LinearExpression(list(map(MonomialTermExpression, terms)))
