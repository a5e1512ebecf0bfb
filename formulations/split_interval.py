"""The interval LP for split jobs (Correa, Verdugo and Verschae 2016, Section 3)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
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
class SplitInterval(DirectFormulation):
    """y_ijk is the fraction of job j that ends on machine i in interval k.

    That needs r_ij ≤ τ_k and s_ij ≤ τ_k. What ends by τ_k fits in τ_k, with the same
    fractions of the setups. The running total ``busy`` keeps those rows sparse.

    Parameters
    ----------
    alpha
        The factor by which the intervals grow. The default, best for Theorem 13, is the
        root in (1, 2) of 3α³ - 14α² + 18α - 6.
    """

    alpha: float = float(np.median(np.roots([3, -14, 18, -6])))

    scope = Scope(families=False)
    ranges = (Range("alpha", 1, proven=(1, 2)),)

    def model(self, instance: Instance) -> pyo.ConcreteModel:
        size = instance.processing + instance.setup
        earliest = np.maximum(instance.release, instance.setup)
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
        return Claims(growth=self.alpha, mean=True, load=1, setup=1, release=1)


formulation = SplitInterval
