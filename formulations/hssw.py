"""The interval LP for whole jobs and orders (Correa, Skutella and Verschae 2009)."""

from dataclasses import dataclass
from typing import Any

import pyomo.core as pyo

from splitmodel import (
    Claims,
    DirectFormulation,
    Instance,
    Range,
    Scope,
    interval_load,
    interval_model,
)


@dataclass(frozen=True)
class HSSW(DirectFormulation):
    """[HSSW] of Section 4, after Hall, Schulz, Shmoys and Wein (1997).

    y_ijk says that job j ends on machine i in interval k, which needs r_ij + s_ij +
    p_ij ≤ τ_k. What ends by τ_k fits in τ_k: Σ_{l ≤ k} Σ_j (p_ij + s_ij) y_ijl ≤ τ_k.
    The running total ``busy`` keeps those rows sparse.

    Parameters
    ----------
    alpha
        The factor by which the intervals grow.
    """

    alpha: float = 1.5

    scope = Scope(modes=["nonpreemptive"], families=False)
    ranges = (Range("alpha", 1),)

    def model(self, instance: Instance) -> pyo.ConcreteModel:
        size = instance.processing + instance.setup
        earliest = instance.release + instance.setup + instance.processing
        model = interval_model(instance, self.alpha, lambda end: earliest <= end)
        model.busy = pyo.Var(
            model.machines, model.intervals, bounds=lambda m, i, k: (0, m.grid[k + 1])
        )

        @model.Constraint(model.machines, model.intervals)
        def load(m: Any, i: int, k: int) -> Any:
            earlier = m.busy[i, k - 1] if k else 0
            return interval_load(m, size, i, k) + earlier <= m.busy[i, k]

        return model

    def claims(self, mode: str) -> Claims:
        return Claims(growth=self.alpha, mean=True, load=1, setup=1, size=1, release=1)


formulation = HSSW
