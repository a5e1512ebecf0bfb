"""Drops each job's long tail (Correa, Skutella and Verschae 2009, Sections 2 and 3)."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from splitmodel import Claims, Context, Fractional, InputError, Operator, Range


@dataclass(frozen=True)
class Truncate(Operator):
    """Drops what lies beyond γ times a job's relaxed completion, and scales the rest.

    On a grid those are the intervals that start later. Without one, they are the pairs
    whose size exceeds γ times the makespan. By Markov's inequality no fraction grows by
    more than γ/(γ - 1). The 2009 paper calls the parameter β; γ is its name in Lemma 11
    of Correa, Verdugo and Verschae (2016). A job that would lose everything is left.

    Parameters
    ----------
    gamma, beta
        Two names of the factor γ, which is 2 by default.
    """

    gamma: float = 2

    gives = Fractional
    ranges = (Range("gamma", 1),)
    aliases: ClassVar = {"beta": "gamma"}

    def __init__(
        self, gamma: float | None = None, *, beta: float | None = None
    ) -> None:
        given = [value for value in (gamma, beta) if value is not None] or [self.gamma]
        if len(given) > 1 and gamma != beta:
            raise InputError("beta and gamma are one parameter. Give only one of them.")
        object.__setattr__(self, "gamma", given[0])
        self.__post_init__()

    def apply(self, solution: Fractional, context: Context | None = None) -> Fractional:
        gamma = float(self.gamma)
        if solution.grid is None or solution.completion is None:
            far = solution.processing + solution.setup > gamma * solution.horizon
        else:
            start = np.repeat(solution.grid[:-1], solution.instance.num_machines)
            far = start[:, None] > gamma * solution.completion

        near = np.where(far, 0, solution.x)
        kept = np.where(near.any(axis=0), near, solution.x)
        return solution.moved(kept / kept.sum(axis=0))

    def prove(self, claims: Claims) -> Claims | None:
        if not claims.mean:
            return None

        gamma = self.gamma
        load, span = (
            None if amount is None else amount * gamma / (gamma - 1)
            for amount in (claims.load, claims.span)
        )
        claims = replace(claims, load=load, span=span, lifted=False, one_big=False)
        if claims.growth is None:
            return replace(claims, setup=gamma, size=gamma)
        return replace(claims, reach=gamma)


operator = Truncate
