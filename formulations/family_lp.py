"""The assignment LP with family setups (Jansen, Maack and Mäcker 2019)."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from splitmodel import GuessFormulation, Instance, Scope, assignment_model, machine_load


class FamilyLP(GuessFormulation):
    """Σ_j p_ij x_ij + Σ_f s_if y_if ≤ C, with x_ij ≤ y_if for the job's family f.

    y_if says that machine i sets up family f. A job j without a family is one of its
    own, numbered j after the last. It claims nothing, since the rounding operators
    prove their factors only for jobs that share no setup.
    """

    scope = Scope(objectives=["makespan"], releases=False)

    def model(self, instance: Instance, guess: float) -> pyo.ConcreteModel:
        p, s = instance.processing, instance.setup
        piece = p + s if instance.mode == "nonpreemptive" else s
        own = len(instance.families) + np.arange(instance.num_jobs)
        family = np.where(instance.family >= 0, instance.family, own).tolist()

        model = assignment_model(instance, allowed=piece <= guess)
        setup_on = [
            {family[j]: s.item(i, j) for j in model.jobs_on[i]} for i in model.machines
        ]
        batches = [(i, f) for i in model.machines for f in setup_on[i]]
        model.y = pyo.Var(batches, domain=pyo.UnitInterval)

        @model.Constraint(model.pairs)
        def set_up(m: Any, i: int, j: int) -> Any:
            return m.x[i, j] <= m.y[i, family[j]]

        @model.Constraint(model.machines)
        def load(m: Any, i: int) -> Any:
            setups = sum(time * m.y[i, f] for f, time in setup_on[i].items())
            return machine_load(m, p, i) + setups <= m.makespan

        return model


formulation = FamilyLP
