"""From the best candidate to an instance fit for a paper."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from splitmodel._gaps.search.candidate import Candidate
from splitmodel._gaps.search.climbing import climb
from splitmodel._gaps.search.explorer import Elite
from splitmodel._gaps.search.landscape import Landscape
from splitmodel._gaps.search.schedules import optimum

LOSSES = 1e-6, 2e-4  # What share of the gap counts as none, and as little.


def smaller(landscape: Landscape, best: Elite) -> Iterator[Elite]:
    """Yields ever better or smaller candidates, until no removal keeps the gap."""
    for reach in (0.1, 0.01, 0.001):
        if (found := _tried(landscape, best.candidate, reach)).gap > best.gap:
            yield (best := found)

    least = best.gap * (1 - LOSSES[0])
    while True:
        tried = (
            _tried(landscape, c, 0.1, 0.999 * least) for c in _removals(best.candidate)
        )
        if (kept := next((e for e in tried if e.gap >= least), None)) is None:
            return
        yield (best := kept)


def _tried(
    landscape: Landscape, candidate: Candidate, reach: float, rival: float = 0.0
) -> Elite:
    found = climb(landscape, candidate, rival=rival, reach=reach) or candidate
    return Elite(landscape.gap(found), found)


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


def in_integers(landscape: Landscape, best: Elite) -> Candidate:
    """Returns the candidate in the smallest integers that keep its gap, if any do."""
    data = best.candidate.data
    units = np.arange(1.0, 10_001)
    errors = abs(np.outer(units, data).round() / units[:, None] - data).max(axis=1)
    closer = errors < 0.8 * np.append(np.inf, np.minimum.accumulate(errors)[:-1])
    gaps = []
    for unit in [*units[closer | (units <= 60)], 1e5, 1e6]:
        rounded = best.candidate.with_data((unit * data).round())
        if optimum(rounded, landscape.mode) < unit * best.gap * (1 - 10 * LOSSES[1]):
            continue
        gaps.append((landscape.gap(rounded, unit), rounded))
        if gaps[-1][0] >= best.gap * (1 - LOSSES[0]) and unit <= 1000:
            return rounded

    least = best.gap * (1 - LOSSES[1])
    return next((rounded for gap, rounded in gaps if gap >= least), best.candidate)


def in_order(candidate: Candidate) -> Candidate:
    """Puts the busiest machines first, and the jobs in the order of their machines."""
    times = candidate.times[:, np.argsort(-candidate.allowed.sum(axis=1), stable=True)]
    times = times[:, :, np.lexsort(np.isinf(times[0, ::-1]))]
    return Candidate(times[:, np.lexsort(np.isinf(times[0].T[::-1]))])
