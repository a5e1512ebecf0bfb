"""Threshold rounding for split jobs (Correa et al. 2014, Algorithm 1)."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from splitmodel import Assignment, Claims, Context, Fractional, Operator, Range, Scope
from splitmodel.rounding._graph import child_edges
from splitmodel.rounding.pseudoforest import Pseudoforest


@dataclass(frozen=True)
class Pseudotree(Operator):
    """Puts a job whole where x > β, and spreads any other over its children.

    Each machine gets at most one split job. For 1/2 ≤ β < 1 the makespan is at most
    1 + 1/(1 - β) times the value of [LST] (Theorem 1), and max(1/(1 - β), 1 + 1/β)
    times that of [LST_strong] (Theorem 3). The default β = φ - 1 makes that 1 + φ.
    With β = 1/2 on a grid it is Theorem 12 of Correa, Verdugo and Verschae (2016).

    Parameters
    ----------
    beta
        The threshold β.
    """

    beta: float = (sqrt(5) - 1) / 2

    scope = Scope(modes=["split"])
    ranges = (Range("beta", 0, 1, proven=(0.5, 1)),)

    def apply(self, solution: Fractional, context: Context | None = None) -> Assignment:
        x = Pseudoforest().apply(solution).x
        whole = x.max(axis=0) > float(self.beta)

        rounded = np.where(child_edges((x > 0) & ~whole), x, 0)
        rounded[x.argmax(axis=0)[whole], whole] = 1
        return solution.rounded(rounded / rounded.sum(axis=0))

    def prove(self, claims: Claims) -> Claims | None:
        beta = self.beta
        if claims.lifted and claims.growth is None and claims.setup is not None:
            return claims.rounded(Claims.maximum(1 / (1 - beta), 1 + 1 / beta), 0)
        return claims.rounded(1 / (1 - beta), claims.setup)


operator = Pseudotree
