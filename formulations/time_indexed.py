"""The time-indexed LP for whole jobs and any sum of costs (Dyer and Wolsey 1990)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pyomo.core as pyo

from splitmodel import (
    Claims,
    Context,
    DirectFormulation,
    Instance,
    Range,
    Relaxation,
    Scope,
    relax_time_indexed,
    time_indexed_model,
)


@dataclass(frozen=True)
class TimeIndexed(DirectFormulation):
    """z_ijt says that job j starts on machine i at time t ≥ r_ij, for f_j(t + q_ij).

    Each job starts once: Σ_it z_ijt = 1. A machine runs one job at a time:
    Σ_j Σ_{t - q_ij < u ≤ t} z_iju ≤ 1 (Sousa and Wolsey 1992).

    Parameters
    ----------
    grid
        A step or a list of times, as for ``time_indexed_model``.
    max_starts
        A large model is generated only up to about so many variables.
    """

    grid: float | Sequence[float] | None = None
    max_starts: int | None = None

    scope = Scope(modes=["nonpreemptive"], objectives=["any-sum"], families=False)

    def __post_init__(self) -> None:
        if self.max_starts is not None:
            Range("max_starts", 0).check(self.max_starts)

    def constrain(self, model: pyo.ConcreteModel) -> pyo.ConcreteModel:
        """Adds the constraints to a ``time_indexed_model``."""

        @model.Constraint(model.slots)
        def capacity(m: pyo.ConcreteModel, i: int, t: int) -> object:
            return m.running[i, t] <= 1

        return model

    def model(self, instance: Instance) -> pyo.ConcreteModel:
        return self.constrain(time_indexed_model(instance, self.grid))

    def relax(self, instance: Instance, context: Context) -> Relaxation:
        if type(self).model is not TimeIndexed.model:  # Pricing does not know its rows.
            return super().relax(instance, context)
        return relax_time_indexed(
            instance, self.constrain, context, self.grid, self.max_starts or math.inf
        )

    def claims(self, mode: str) -> Claims:
        return Claims(runs=1, quadratic=1, release=1)


formulation = TimeIndexed
