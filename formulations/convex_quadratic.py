"""The convex quadratic relaxation of R‖Σ w C (Skutella 2001, Section 2)."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from splitmodel import Claims, DirectFormulation, Instance, Scope, assignment_model


class ConvexQuadratic(DirectFormulation):
    """Minimises the larger of c and (c + Q)/2, where c = Σ w_j q_ij x_ij and q = p + s.

    Q = Σ_ij w_j x_ij (q_ij x_ij + 2 Σ_{k before j} q_ik x_ik), in Smith's order on i,
    so for a whole x the cost of Smith's rule is (c + Q)/2. Q is a sum of squares: the
    work up to each job, squared, times the drop of w/q from that job to the next.
    """

    scope = Scope(
        modes=["nonpreemptive"],
        objectives=["weighted-completion"],
        releases=False,
        families=False,
        orders=False,
    )

    def model(self, instance: Instance) -> pyo.ConcreteModel:
        q, w = instance.processing + instance.setup, instance.weight
        model = assignment_model(instance)
        model.work = pyo.Var(model.pairs, domain=pyo.NonNegativeReals)
        model.running_total = pyo.ConstraintList()

        squares: list[Any] = []
        for i in model.machines:
            ratio = {j: w[j] / q[i, j] for j in model.jobs_on[i] if q[i, j] and w[j]}
            jobs, before = sorted(ratio, key=ratio.__getitem__, reverse=True), 0
            drops = -np.diff([ratio[j] for j in jobs], append=0)
            for j, drop in zip(jobs, drops, strict=True):
                work = model.work[i, j]
                model.running_total.add(before + q[i, j] * model.x[i, j] <= work)
                squares.append(drop * work**2)
                before = work

        c = sum(w[j] * q[i, j] * model.x[i, j] for i, j in model.pairs)
        model.cost = pyo.Var(domain=pyo.NonNegativeReals)
        model.linear = pyo.Constraint(expr=c <= model.cost)
        model.quadratic = pyo.Constraint(expr=(c + sum(squares)) / 2 <= model.cost)
        model.objective.expr = model.cost
        return model

    def claims(self, mode: str) -> Claims:
        return Claims(quadratic=1)


formulation = ConvexQuadratic
