"""Gives the longest job first to the least loaded machine. It needs no formulation."""

import numpy as np

from splitmodel import Claims, Context, Instance, Operator, Schedule, Scope
from splitmodel.rounding._least_loaded import sizes, to_least_loaded


class LPT(Operator):
    """The makespan is within 4/3 - 1/(3m) of the optimum (Graham 1969, Theorem 2)."""

    takes = Instance
    gives = Schedule
    scope = Scope(
        modes=["nonpreemptive"],
        objectives=["makespan"],
        unrelated=False,
        releases=False,
        families=False,
    )

    def apply(self, solution: Instance, context: Context | None = None) -> Schedule:
        return to_least_loaded(solution, np.argsort(-sizes(solution), kind="stable"))

    def prove(self, claims: Claims) -> Claims | None:
        m = claims.machines
        return None if m is None else Claims(factor=(4 * m - 1) / (3 * m))


operator = LPT
