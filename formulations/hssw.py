"""The interval LP for whole jobs and orders (Correa, Skutella and Verschae 2009)."""

from dataclasses import dataclass
from typing import Any

from splitmodel import Claims, DirectFormulation, Instance, Range, Scope, interval_model
from splitmodel.formulations._cumulative import add_cumulative_loads


@dataclass(frozen=True)
class HSSW(DirectFormulation):
    """[HSSW] of Section 4, after Hall, Schulz, Shmoys and Wein (1997).

    y_ijk says that job j ends on machine i in interval k, which needs r_ij + s_ij +
    p_ij ≤ τ_k. What ends by τ_k fits in τ_k. The intervals grow by α.
    """

    alpha: float = 1.5

    scope = Scope(modes=["nonpreemptive"], families=False)
    ranges = (Range("alpha", 1),)

    def model(self, instance: Instance) -> Any:
        earliest = instance.release + instance.setup + instance.processing
        model = interval_model(instance, self.alpha, lambda end: earliest <= end)
        add_cumulative_loads(model, instance)
        return model

    def claims(self, mode: str) -> Claims:
        return Claims(growth=self.alpha, mean=True, load=1, setup=1, size=1, release=1)


formulation = HSSW
