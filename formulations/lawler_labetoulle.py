"""The LP of the preemptive makespan (Lawler and Labetoulle 1978)."""

from typing import Any

import pyomo.core as pyo

from splitmodel import Claims, Instance, Scope, assignment_model, machine_load
from splitmodel.formulations._preemptive import Preemptive


class LawlerLabetoulle(Preemptive):
    """[LL]: Σ_j p_ij x_ij ≤ C for each machine, and Σ_i p_ij x_ij ≤ C for each job.

    Its value is the preemptive optimum. The nonpreemptive one is up to 4 times as large
    (Correa, Skutella and Verschae 2009, Theorem 2).
    """

    scope = Scope(
        modes=["preemptive", "nonpreemptive"],
        objectives=["makespan"],
        releases=False,
        families=False,
    )

    def model(self, instance: Instance) -> pyo.ConcreteModel:
        size = instance.processing + instance.setup
        model = assignment_model(instance)

        @model.Constraint(model.machines)
        def load(m: Any, i: int) -> Any:
            return machine_load(m, size, i) <= m.makespan

        @model.Constraint(model.jobs)
        def one_at_a_time(m: Any, j: int) -> Any:
            work = (m.x[i, j] * size.item(i, j) for i in m.machines_for[j])
            return sum(work) <= m.makespan

        return model

    def claims(self, mode: str) -> Claims:
        return Claims(load=1, span=1, mean=True)


formulation = LawlerLabetoulle
