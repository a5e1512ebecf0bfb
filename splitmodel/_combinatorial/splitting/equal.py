"""Without setups, m machines act as one that is m times as fast."""

import math
from heapq import heappop, heappush

import numpy as np

from splitmodel._combinatorial.splitting.pieces import ScheduleBuilder
from splitmodel._problem import Instance, Schedule, smith_order


def equal_split(instance: Instance) -> Schedule:
    """Spreads each job evenly, in the best order (Schalekamp et al. 2014, Section 1).

    That is by release date for makespan, and by Smith's rule for weighted completion
    time. With release dates the weights must be equal: the least work left goes first.
    """
    m, release = instance.num_machines, instance.release[0]
    length = instance.processing[0] / m
    if not instance.objective.weighted:
        order = np.argsort(release, kind="stable")
    elif instance.has_releases:
        return _least_work_left(instance)
    else:
        order = smith_order(length, instance.weight)

    pieces, now = ScheduleBuilder(instance), 0.0
    columns = order, release[order], length[order]
    for job, ready, duration in zip(*(c.tolist() for c in columns), strict=True):
        start = max(now, ready)
        now = start + duration
        pieces.add(job, 0, m, 1 / m, start, now)
    return pieces.schedule()


def _least_work_left(instance: Instance) -> Schedule:
    m, length = instance.num_machines, instance.processing[0] / instance.num_machines
    order = np.argsort(instance.release[0])[::-1]
    columns = instance.release[0, order], length[order], order
    arrivals = [(math.inf, 0.0, -1), *zip(*(c.tolist() for c in columns), strict=True)]

    pieces, now = ScheduleBuilder(instance), 0.0
    waiting: list[tuple[float, int]] = []  # The time that is left, and the job.
    while waiting or len(arrivals) > 1:
        if not waiting:
            now = max(now, arrivals[-1][0])
        while arrivals[-1][0] <= now:
            heappush(waiting, arrivals.pop()[1:])

        left, job = heappop(waiting)
        duration, end = left, now + left
        while (date := arrivals[-1][0]) < end:
            if arrivals[-1][1] < left - (date - now):
                duration, end = date - now, date
                heappush(waiting, (left - duration, job))
            else:
                heappush(waiting, arrivals.pop()[1:])

        fraction = duration / length[job] if length[job] else 1
        pieces.add(job, 0, m, fraction / m, now, end)
        now = end
    return pieces.schedule()
