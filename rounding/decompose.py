"""Lays fractions out as a preemptive timetable (Lawler and Labetoulle 1978)."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from splitmodel import Claims, Context, Fractional, Instance, Operator, Schedule, Scope
from splitmodel.rounding._open_shop import timetable


class Decompose(Operator):
    """Runs each interval's work in the time of its busiest machine or job.

    An interval starts when the last has ended and its own jobs are released. That is no
    later than in Theorem 3 of Correa, Skutella and Verschae (2009), which stretches all
    intervals alike. The stretch covers release dates if it is at least the growth.
    """

    gives = Schedule
    scope = Scope(modes=["preemptive"], setups=False)

    def apply(self, solution: Fractional, context: Context | None = None) -> Schedule:
        instance, now = solution.instance, 0.0
        urgency = solution.completion
        jobs = np.arange(instance.num_jobs) if urgency is None else urgency.argsort()

        pieces: list[tuple[int, int, float, float, float]] = []
        for x in solution.x.reshape(solution.intervals, *instance.processing.shape):
            if x.any():
                now = max(now, instance.release[x > 0].max())
                laid_out = list(_pieces(instance, x, jobs, now))
                now = max(end for *_, end in laid_out)
                pieces += laid_out

        pieces.sort(key=lambda piece: (piece[0], *piece[3:]))
        machine, job, fraction, start, end = map(np.array, zip(*pieces, strict=True))
        return Schedule(instance, machine, job, fraction, start, np.array(0), end)

    def prove(self, claims: Claims) -> Claims | None:
        span, release, growth = claims.span, claims.release, claims.growth
        if (
            span is None
            or release is None
            or (proven := claims.scheduled(span)) is None
        ):
            return None
        released = release == 0 or (growth is not None and release * growth <= span)
        return replace(proven, provided=(released,))


def _pieces(
    instance: Instance, x: NDArray[np.float64], jobs: NDArray[np.int64], now: float
) -> Iterator[tuple[int, int, float, float, float]]:
    """Yields machine, job, fraction, start and end of one interval's pieces."""
    times = {}
    for k, i in np.argwhere(x.T[jobs] > 0).tolist():
        j = int(jobs[k])
        if time := Fraction(x[i, j] * instance.processing[i, j]):
            times[i, j] = time
        else:
            yield i, j, x[i, j], now, now

    if times:
        scale = max(time.denominator for time in times.values())  # A power of two.
        ticks = {pair: int(time * scale) for pair, time in times.items()}
        for i, j, start, end in timetable(ticks):
            fraction = x[i, j] * ((end - start) / ticks[i, j])
            yield i, j, fraction, now + start / scale, now + end / scale


operator = Decompose
