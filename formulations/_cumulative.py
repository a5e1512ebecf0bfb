"""The load rows that [HSSW] and its version for split jobs share."""

from typing import Any

import pyomo.core as pyo

from splitmodel import Instance, interval_load


def add_cumulative_loads(model: Any, instance: Instance) -> None:
    """Adds Σ_{l ≤ k} Σ_j (p_ij + s_ij) y_ijl ≤ τ_k for each machine i and interval k.

    A running total ``busy[i, k]`` keeps the rows sparse: each y is in one of them.
    """
    size = instance.processing + instance.setup
    model.busy = pyo.Var(
        model.machines, model.intervals, bounds=lambda m, i, k: (0, m.grid[k + 1])
    )

    @model.Constraint(model.machines, model.intervals)
    def load(m: Any, i: int, k: int) -> Any:
        earlier = m.busy[i, k - 1] if k else 0
        return interval_load(m, size, i, k) + earlier <= m.busy[i, k]
