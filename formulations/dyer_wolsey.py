"""The interval LP for preemptive orders (Correa, Skutella and Verschae 2009)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo

from splitmodel import Claims, Instance, Range, Scope, interval_load, interval_model
from splitmodel.formulations._preemptive import Preemptive


@dataclass(frozen=True)
class DyerWolsey(Preemptive):
    """[DW] of Section 3, after Dyer and Wolsey (1990).

    y_ijk is the fraction of job j that machine i works on in interval k. No machine and
    no job works longer than the interval. A pair needs r_ij < τ_k: the paper's ≤ lets
    a job start before its release date.

    Parameters
    ----------
    epsilon
        The intervals grow by the factor 1 + ε.
    """

    epsilon: float = 0.25

    scope = Scope(modes=["preemptive", "nonpreemptive"], families=False)
    ranges = (Range("epsilon", 0),)

    def model(self, instance: Instance) -> pyo.ConcreteModel:
        size, release = instance.processing + instance.setup, instance.release
        model = interval_model(instance, 1 + self.epsilon, lambda end: release < end)
        length = np.diff(model.grid)
        longest = np.where(instance.allowed, size, 0).max(axis=0)

        @model.Constraint(model.machines, model.intervals)
        def load(m: Any, i: int, k: int) -> Any:
            if not m.jobs_in[i, k]:
                return pyo.Constraint.Skip
            return interval_load(m, size, i, k) <= length[k]

        @model.Constraint(model.jobs, model.intervals)
        def one_at_a_time(m: Any, j: int, k: int) -> Any:
            if len(m.machines_in[j, k]) < 2 or longest[j] <= length[k]:
                return pyo.Constraint.Skip  # The other rows imply it.
            work = (m.y[i, j, k] * size.item(i, j) for i in m.machines_in[j, k])
            return sum(work) <= length[k]

        return model

    def claims(self, mode: str) -> Claims:
        span = 1 if mode == "preemptive" else None
        return Claims(growth=1 + self.epsilon, mean=True, load=1, span=span, release=1)


formulation = DyerWolsey
