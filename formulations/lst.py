"""The assignment LP with fractional setups (Correa et al. 2014, Section 2)."""

from typing import Any

import pyomo.core as pyo

from splitmodel import (
    Claims,
    GuessFormulation,
    Instance,
    Scope,
    assignment_model,
    machine_load,
)


class LST(GuessFormulation):
    """[LST]: Σ_j x_ij (p_ij + s_ij) ≤ C, on the pairs whose shortest piece fits in C.

    The shortest piece is the setup. In nonpreemptive mode it is the whole job, which
    gives the LP of Lenstra, Shmoys and Tardos (1990).
    """

    scope = Scope(objectives=["makespan"], releases=False, families=False)

    def model(self, instance: Instance, guess: float) -> pyo.ConcreteModel:
        size = instance.processing + instance.setup
        piece = size if instance.mode == "nonpreemptive" else instance.setup
        model = assignment_model(instance, allowed=piece <= guess)

        @model.Constraint(model.machines)
        def load(m: Any, i: int) -> Any:
            return machine_load(m, size, i) <= m.makespan

        return model

    def claims(self, mode: str) -> Claims:
        return Claims(load=1, setup=1, size=1 if mode == "nonpreemptive" else None)


formulation = LST
