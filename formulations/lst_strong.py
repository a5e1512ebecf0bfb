"""The assignment LP after one lift-and-project step (Correa et al. 2014, Section 3)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.core as pyo

from splitmodel import Claims, Instance, assignment_model, machine_load
from splitmodel.formulations.lst import LST


class LSTStrong(LST):
    """[LST_strong]: Σ_j x_ij (p_ij + α_ij s_ij) ≤ C, with α = max(1, p / (C - s)).

    A pair with s = C and p > 0 is barred. The paper gives it α = 1, which makes
    feasibility not monotone in C. In nonpreemptive mode α is always 1, as in [LST].
    """

    def model(self, instance: Instance, guess: float) -> pyo.ConcreteModel:
        if instance.mode == "nonpreemptive":
            return super().model(instance, guess)

        p, s = instance.processing, instance.setup
        fits = (s < guess) | ((s == guess) & (p == 0))
        room = np.where(s < guess, guess - s, 1)
        alpha = np.maximum(1, np.where(fits, p, 0) / room)
        cost = p + alpha * s
        model = assignment_model(instance, allowed=fits)

        @model.Constraint(model.machines)
        def load(m: Any, i: int) -> Any:
            return machine_load(m, cost, i) <= m.makespan

        return model

    def claims(self, mode: str) -> Claims:
        return replace(super().claims(mode), lifted=True)


formulation = LSTStrong
