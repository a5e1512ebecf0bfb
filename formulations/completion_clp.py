"""The configuration LP for weighted completion time (Sviridenko and Wiese 2013)."""

import pyomo.core as pyo

from splitmodel import (
    Claims,
    Columns,
    DirectFormulation,
    Instance,
    Scope,
    assignment_model,
)
from splitmodel.formulations._smith_pricing import SmithSets


class CompletionCLP(DirectFormulation):
    """Each job is covered once, and each machine is a convex combination of job sets.

    A set costs its Σ w C under Smith's rule. ``model.configurations.used`` lists the
    sets with their weights; a point has an entry for each of ``model.jobs_on[i]``.
    """

    scope = Scope(
        modes=["nonpreemptive"],
        objectives=["weighted-completion"],
        releases=False,
        families=False,
        orders=False,
    )

    def model(self, instance: Instance) -> pyo.ConcreteModel:
        size, weight = instance.processing + instance.setup, instance.weight
        model = assignment_model(instance)
        model.cost = pyo.Var(model.machines, domain=pyo.NonNegativeReals)
        model.objective.expr = sum(model.cost.values())

        sets, variables = {}, {}
        for i, jobs in enumerate(model.jobs_on):
            sets[i] = SmithSets(size[i, jobs], weight[jobs])
            variables[i] = [*(model.x[i, j] for j in jobs), model.cost[i]]
        model.configurations = Columns(
            variables,
            point=lambda i, jobs: sets[i].point(jobs),
            price=lambda i, cost: sets[i].price(cost),
        )
        return model

    def claims(self, mode: str) -> Claims:
        return Claims(quadratic=1)  # It is convex in x, and a set's cost at a set.


formulation = CompletionCLP
