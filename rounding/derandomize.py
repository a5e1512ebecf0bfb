"""Fixes one job after another so that the expected cost of rounding never rises."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from splitmodel import Claims, Context, Fractional, Operator, Schedule, Scope
from splitmodel.rounding.sequence import Sequence

Floats = NDArray[np.float64]

SMITH = Scope(objectives=["weighted-completion"], releases=False, orders=False)


@dataclass(frozen=True)
class Derandomize(Operator):
    """The method of conditional expectations, which makes a factor certain.

    It does no worse than the mean of ``Independent() >> Sequence()``, which is 3/2.
    Where Smith's rule is not optimal, it follows ``AlphaPoints``, which has 2.

    Parameters
    ----------
    expectation
        For a rounding of your own: the mean cost of rounding a ``Fractional``, or an
        upper bound on it. ``Sequence`` orders the jobs, and nothing is claimed.
    """

    expectation: Callable[[Fractional], float] | None = None

    gives = Schedule
    scope = Scope(modes=["nonpreemptive"], objectives=["any-completion"])

    def apply(self, solution: Fractional, context: Context | None = None) -> Schedule:
        if self.expectation is not None:
            x = _by_function(solution, self.expectation)
        elif solution.runs is None or SMITH.supports(solution.instance):
            x = _by_smith(solution)
        else:
            return _by_points(solution)
        return Sequence().apply(solution.rounded(x))

    def prove(self, claims: Claims) -> Claims | None:
        if self.expectation is not None:
            return None
        if claims.release == 0:
            return Claims(factor=claims.quadratic and 3 / 2 * claims.quadratic)
        return Claims(factor=claims.runs and 2 * claims.runs)


def _fixed(x: Floats, job: int, slot: int) -> Floats:
    x = x.copy()
    x[:, job] = np.arange(len(x)) == slot
    return x


def _by_function(
    solution: Fractional, expectation: Callable[[Fractional], float]
) -> Floats:
    for job in np.flatnonzero(solution.x.max(axis=0) < 1).tolist():
        slots = np.flatnonzero(solution.x[:, job]).tolist()
        choices = [solution.moved(_fixed(solution.x, job, slot)) for slot in slots]
        solution = min(choices, key=expectation)
    return solution.x


def _by_smith(solution: Fractional) -> Floats:
    """Two jobs on one machine cost the lesser of w_j q_k and w_k q_j."""
    x, weight = solution.x.copy(), solution.instance.weight
    size = np.where(x > 0, solution.processing + solution.setup, 0)
    for j in np.flatnonzero(x.max(axis=0) < 1):
        slots = np.flatnonzero(x[:, j])
        x[:, j] = 0
        pairs = np.minimum(weight[j] * size[slots], weight * size[slots, j, None])
        cost = weight[j] * size[slots, j] + (x[slots] * pairs).sum(axis=1)
        x[slots[cost.argmin()], j] = 1
    return x


def _by_points(solution: Fractional) -> Schedule:
    """A job with the point t ends by t + q, plus the sizes of those with earlier ones.

    Between the ends of runs and the fixed points, the mean of that bound is linear in
    t. So the best middle of such a stretch is no worse than a uniform point.
    """
    assert solution.runs is not None
    machine, job, start, end, share, _ = solution.runs
    weight, size = solution.instance.weight, solution.charge[machine, job]
    first, last, share = start.copy(), end.copy(), share.copy()  # Where points may lie.
    on_machine = {i: np.flatnonzero(machine == i) for i in np.unique(machine)}

    def best_point(run: int) -> tuple[float, float, int]:
        others = on_machine[machine[run]]
        others = others[(job[others] != job[run]) & (share[others] > 0)]
        low, high = first[others], last[others]
        ends = np.concatenate([low, high, [start[run], end[run]]])
        ends = np.unique(ends.clip(start[run], end[run]))
        t = (ends[:-1] + ends[1:]) / 2 if len(ends) > 1 else ends
        with np.errstate(all="ignore"):
            earlier = np.nan_to_num((t[:, None] - low) / (high - low)).clip(0, 1)
        own = t + size[run] + earlier @ (share[others] * size[others])
        delayed = (1 - earlier) @ (share[others] * weight[job[others]])
        cost = weight[job[run]] * own + size[run] * delayed
        return cost.min(), t[cost.argmin()], run

    for j in range(len(weight)):
        _, point, run = min(map(best_point, np.flatnonzero(job == j).tolist()))
        share[job == j] = 0
        share[run], first[run], last[run] = 1, point, point

    kept = np.flatnonzero(share)
    kept = kept[np.lexsort((size[kept], first[kept]))]
    return Schedule.from_sequence(solution.instance, machine[kept], job[kept])


operator = Derandomize
