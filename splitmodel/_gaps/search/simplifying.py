"""From the best candidate to an instance fit for a paper."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from splitmodel._gaps.search.candidate import Candidate, Scored
from splitmodel._gaps.search.evaluator import Evaluator
from splitmodel._gaps.search.schedules import optimum
from splitmodel._gaps.search.times import optimise_times

RADII = 0.1, 0.01, 0.001  # Of the trust regions in which the times are polished.
NO_LOSS, SMALL_LOSS = 1e-6, 2e-4  # Shares of the gap that simplifying may cost.
WORTH_TRYING = 0.999  # The share of the gap that a removal must promise.
# A unit is the integer that stands for the relaxation's value.
ALL_UNITS = 60  # Each unit up to this is tried.
MAX_UNIT = 10_000  # Up to this, those that cut the rounding error to ERROR_SHARE.
ERROR_SHARE = 0.8
LAST_UNITS = 1e5, 1e6
SHORT_UNIT = 1000  # A unit up to this is taken at once if it loses nothing.


def smaller(evaluator: Evaluator, best: Scored) -> Iterator[Scored]:
    """Yields ever better or smaller candidates, until no removal keeps the gap."""
    for radius in RADII:
        if (found := _optimised(evaluator, best.candidate, radius)).gap > best.gap:
            yield (best := found)

    least = best.gap * (1 - NO_LOSS)
    while True:
        for candidate in _removals(best.candidate):
            found = _optimised(evaluator, candidate, RADII[0], WORTH_TRYING * least)
            if found.gap >= least:
                yield (best := found)
                break
        else:
            return


def _optimised(
    evaluator: Evaluator, candidate: Candidate, radius: float, to_beat: float = 0.0
) -> Scored:
    found = optimise_times(evaluator, candidate, None, to_beat, radius) or candidate
    return Scored(evaluator.gap(found), found)


def _removals(candidate: Candidate) -> Iterator[Candidate]:
    """Yields the candidate without each machine, job, pair, and one of two times."""
    (m, n), pairs = candidate.shape, list(zip(*candidate.pairs, strict=True))
    changes: list[tuple[Any, float]] = [(np.s_[:, i], np.inf) for i in range(m)]
    changes += [(np.s_[:, :, j], np.inf) for j in range(n)]
    changes += [(np.s_[:, i, j], np.inf) for i, j in pairs]
    both = [(i, j) for i, j in pairs if candidate.times[:, i, j].all()]
    changes += [(np.s_[kind, i, j], 0.0) for i, j in both for kind in (0, 1)]
    for where, time in changes:
        times = candidate.times.copy()
        times[where] = time
        if (found := Candidate(times).tidied()) is not None:
            yield found


def in_integers(evaluator: Evaluator, best: Scored) -> Candidate:
    """Returns the candidate in the smallest integers that keep its gap, if any do."""
    data = best.candidate.data
    units = np.arange(1.0, MAX_UNIT + 1)
    errors = abs(np.outer(units, data).round() / units[:, None] - data).max(axis=1)
    least_before = np.append(np.inf, np.minimum.accumulate(errors)[:-1])
    closer = errors < ERROR_SHARE * least_before
    gaps = []
    for unit in [*units[closer | (units <= ALL_UNITS)], *LAST_UNITS]:
        rounded = best.candidate.with_data((unit * data).round())
        if optimum(rounded, evaluator.mode) < unit * best.gap * (1 - 10 * SMALL_LOSS):
            continue  # Far too short to be worth an LP.
        gaps.append((evaluator.gap(rounded, unit), rounded))
        if gaps[-1][0] >= best.gap * (1 - NO_LOSS) and unit <= SHORT_UNIT:
            return rounded

    least = best.gap * (1 - SMALL_LOSS)
    return next((rounded for gap, rounded in gaps if gap >= least), best.candidate)


def in_order(candidate: Candidate) -> Candidate:
    """Puts the busiest machines first, and the jobs in the order of their machines."""
    times = candidate.times[:, np.argsort(-candidate.allowed.sum(axis=1), stable=True)]
    times = times[:, :, np.lexsort(np.isinf(times[0, ::-1]))]
    return Candidate(times[:, np.lexsort(np.isinf(times[0].T[::-1]))])
