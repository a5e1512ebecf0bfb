"""Smith's ratio rule on one machine, with and without release dates."""

import heapq

import numpy as np

from splitmodel._problem.arrays import Floats, Ints


def ratio(length: Floats, weight: Floats) -> Floats:
    """Returns length ÷ weight, which is infinite for no weight. Low ratios go first."""
    with np.errstate(all="ignore"):
        return np.where(weight > 0, length / weight, np.inf)


def smith_order(length: Floats, weight: Floats) -> Ints:
    """Sorts by ``ratio``, then by length (Smith 1956)."""
    return np.lexsort((length, ratio(length, weight)))


def mean_busy_times(length: Floats, weight: Floats, release: Floats) -> Floats:
    """Always runs the released job of lowest ratio, and returns when each job runs on
    average.

    No preemptive schedule on one machine has a lower weighted sum of these times
    (Goemans et al. 2002).
    """
    order = np.argsort(ratio(length, weight), kind="stable")
    length, release = length[order], release[order]
    mean = np.empty(len(order))
    if np.ptp(release) == 0:
        mean[order] = release + length.cumsum() - length / 2
    else:
        mean[order] = np.where(length > 0, _by_priority(length, release), release)
    return mean


def _by_priority(length: Floats, release: Floats) -> list[float]:
    whole, left, mean = length.tolist(), length.tolist(), [0.0] * len(length)
    arrivals = np.argsort(release)
    dates = [*release[arrivals].tolist(), np.inf]
    waiting: list[int] = []
    for job, now, until in zip(arrivals.tolist(), dates, dates[1:], strict=False):
        if whole[job] > 0:
            heapq.heappush(waiting, job)
        while waiting and now < until:
            j = waiting[0]
            run = min(left[j], until - now)
            mean[j] += run / whole[j] * (now + run / 2)
            left[j] -= run
            if left[j] > 0:
                break
            now += run
            heapq.heappop(waiting)
    return mean
