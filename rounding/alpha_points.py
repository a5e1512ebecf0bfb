"""Draws each job's machine, and orders the jobs by α-points of their runs."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from splitmodel import (
    Claims,
    Context,
    Fractional,
    InputError,
    Operator,
    Range,
    Schedule,
    Scope,
)

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class AlphaPoints(Operator):
    """A job's α-point is when the share α of its work on its machine is done.

    With a uniform α for each job, that is a uniform point t of a drawn run. The job
    then waits at most t for releases, and on average t for other jobs. So its mean end
    is within 2 of the LP's, or 3/2 without release dates (Schulz and Skutella 2002).

    Parameters
    ----------
    alpha
        One α for all jobs. The factor in expectation is then (1 + 1/α)/(1 - α).
    """

    alpha: float | None = None

    gives = Schedule
    scope = Scope(modes=["nonpreemptive"], objectives=["any-sum"], families=False)

    def __post_init__(self) -> None:
        if self.alpha is not None:
            Range("alpha", 0, 1).check(self.alpha)

    def apply(self, solution: Fractional, context: Context | None = None) -> Schedule:
        if (runs := solution.runs) is None:
            raise InputError(
                "alpha-points needs start times. Put it directly after a time-indexed "
                "formulation."
            )
        rng, machines, points = (context or Context()).rng, [], []
        for job, fractions in enumerate(solution.x.T):
            machines.append(rng.choice(len(fractions), p=fractions))
            own = (runs.job == job) & (runs.machine == machines[-1])
            alpha = self.alpha or rng.random()
            points.append(
                _point(runs.start[own], runs.end[own], runs.share[own], alpha)
            )

        size = solution.charge[machines, range(len(machines))]
        jobs = np.lexsort((size, np.array(points)))
        return Schedule.from_sequence(solution.instance, np.array(machines)[jobs], jobs)

    def prove(self, claims: Claims) -> Claims | None:
        if claims.runs is None:
            return None
        if self.alpha is not None:
            return Claims(
                expected=(1 + 1 / self.alpha) / (1 - self.alpha) * claims.runs
            )
        return Claims(expected=(3 / 2 if claims.release == 0 else 2) * claims.runs)


def _point(start: Floats, end: Floats, share: Floats, alpha: float) -> float:
    """Returns when the share α of one job's runs is done."""
    times, share = np.union1d(start, end), share / share.sum()
    if (start == end).any():  # The job takes no time.
        return float(times[((start <= times[:, None]) @ share < alpha)[:-1].sum()])
    done = ((times[:, None] - start) / (end - start)).clip(0, 1) @ share
    return float(np.interp(alpha, done, times))


operator = AlphaPoints
