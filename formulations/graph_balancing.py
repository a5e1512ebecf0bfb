"""[LST] with one big job a machine (Ebenlendr, Krčál and Sgall 2014)."""

from collections.abc import Sequence
from typing import Any

import pyomo.core as pyo

from splitmodel import Claims, Instance, Scope
from splitmodel.formulations.lst import LST


class GraphBalancing(LST):
    """[LST] for whole jobs, and on each machine Σ x_ij ≤ 1 over the jobs above C/2.

    It is a relaxation on any machines. Its gap is 7/4 where each job has at most two,
    and the same size on both.
    """

    scope = Scope(
        modes=["nonpreemptive"], objectives=["makespan"], releases=False, families=False
    )

    def model(self, instance: Instance, guess: float) -> pyo.ConcreteModel:
        big = 2 * (instance.processing + instance.setup) > guess
        model = super().model(instance, guess)

        @model.Constraint(model.machines)
        def one_big_job(m: Any, i: int) -> Any:
            shares = [m.x[i, j] for j in m.jobs_on[i] if big[i, j]]
            return sum(shares) <= 1 if shares else pyo.Constraint.Skip

        return model

    def claims(self, mode: str) -> Claims:
        return Claims(load=1, setup=1, size=1, one_big=True)

    def jumps(self, instance: Instance) -> Sequence[float]:
        size = instance.processing + instance.setup
        return (2 * size[instance.allowed]).tolist()


formulation = GraphBalancing
