"""Gives the jobs in Smith's order to the least loaded machine, with no formulation."""

from numbers import Real

import numpy as np

from splitmodel import Claims, Context, Instance, Operator, Schedule, Scope
from splitmodel.rounding._least_loaded import sizes, to_least_loaded


class WSPT(Operator):
    """Σ w C is within (1 + √2)/2 of the optimum (Kawaguchi and Kyan 1986)."""

    takes = Instance
    gives = Schedule
    scope = Scope(
        modes=["nonpreemptive"],
        objectives=["weighted-completion"],
        unrelated=False,
        releases=False,
        families=False,
        orders=False,
    )

    def apply(self, solution: Instance, context: Context | None = None) -> Schedule:
        with np.errstate(all="ignore"):
            ratio = sizes(solution) / solution.weight
        return to_least_loaded(solution, np.argsort(ratio, kind="stable"))

    def prove(self, claims: Claims) -> Claims:
        if isinstance(claims.machines, Real):
            return Claims(factor=(1 + 2**0.5) / 2)

        from sympy import sqrt  # Only a symbolic guarantee comes here.

        return Claims(factor=(1 + sqrt(2)) / 2)


operator = WSPT
