"""Gives each job one slot at random, with its fractions as the probabilities."""

import numpy as np

from splitmodel import Assignment, Claims, Context, Fractional, Operator, Scope


class Independent(Operator):
    """Independent rounding (Raghavan and Thompson 1987).

    Under Smith's rule the mean of Σ w C is then at most (c + Q)/2 + c/2, which is 3/2
    of ``Claims.quadratic`` (Skutella 2001, Section 2). Follow it with ``Sequence``.
    """

    scope = Scope(objectives=["any-completion", "any-load"])

    def apply(self, solution: Fractional, context: Context | None = None) -> Assignment:
        rng, x = (context or Context()).rng, np.zeros_like(solution.x)
        for job, fractions in enumerate(solution.x.T):
            x[rng.choice(len(x), p=fractions), job] = 1
        return solution.rounded(x)

    def prove(self, claims: Claims) -> Claims | None:
        if claims.quadratic is None or claims.release != 0:
            return None
        return Claims(expected_smith=3 / 2 * claims.quadratic)


operator = Independent
