"""The assignment LP with a variable for each setup (Correa et al. 2014, Section 3)."""

from typing import Any

import pyomo.core as pyo

from splitmodel import Instance, assignment_model, machine_load
from splitmodel.formulations.lst import LST


class SetupLP(LST):
    """Σ_j (p_ij x_ij + s_ij y_ij) ≤ C with x_ij ≤ y_ij ≤ 1, on the pairs of [LST].

    y_ij says that machine i sets up job j. With whole y this is the split makespan
    problem. Its value is that of [LST], but its lifts are stronger.
    """

    def model(self, instance: Instance, guess: float) -> pyo.ConcreteModel:
        p, s = instance.processing, instance.setup
        piece = p + s if instance.mode == "nonpreemptive" else s
        model = assignment_model(instance, allowed=piece <= guess)
        model.y = pyo.Var(model.pairs, domain=pyo.UnitInterval)

        @model.Constraint(model.pairs)
        def set_up(m: Any, i: int, j: int) -> Any:
            return m.x[i, j] <= m.y[i, j]

        @model.Constraint(model.machines)
        def load(m: Any, i: int) -> Any:
            setups = sum(s.item(i, j) * m.y[i, j] for j in m.jobs_on[i])
            return machine_load(m, p, i) + setups <= m.makespan

        return model


formulation = SetupLP
