"""From a list to its pieces and their value."""

from typing import NamedTuple

import numpy as np

from splitmodel._problem import Floats, Ints
from splitmodel._support.kernels import helper

WHOLE, IN_TURN, AT_ONCE = range(3)  # How the pieces of one job may run.
REACH = 100  # How many rows away an early setup looks for a job of the family.


class Shop(NamedTuple):
    """An instance as plain arrays. Tables are [job, lane], or have one column.

    An order holds the ``members`` from its start to the next order's, and is complete no
    earlier than its ``floor``.
    """

    cutting: int
    fills: bool
    processing: Floats
    setup: Floats
    release: Floats
    speed: Floats
    batch: Ints
    weight: Floats
    floor: Floats
    starts: Ints
    members: Ints
    sets_up_early: bool


class Scratch(NamedTuple):
    """The state of the lanes and the jobs, the row in hand, and the pieces so far."""

    free: Floats
    last: Ints
    left: Floats
    done: Floats
    ready: Floats
    length: Floats
    share: Floats
    pieces: Floats


@helper
def decode(rows: Ints, shop: Shop, scratch: Scratch) -> tuple[float, int]:
    """Places the jobs in turn, each to end as early as its lanes allow.

    Returns the value, which is infinite if a pair is barred, and how many rows of
    ``scratch.pieces`` now hold a lane, a job, a fraction and an end.
    """
    free, last, left, done, ready, length, share, pieces = scratch
    cutting, fills, processing, setup, release, speed, batch = shop[:7]
    for i in range(len(free)):
        free[i], last[i] = 0.0, -1
    for j in range(len(rows)):
        left[j], done[j] = 1.0, 0.0
    stride, count = min(1, processing.shape[1] - 1), 0

    for k in range(len(rows)):
        j, size = rows[k, 0], 0
        while left[j] > 0 and size + 1 < rows.shape[1] and rows[k, size + 1] >= 0:
            i = rows[k, size + 1]
            p, r = processing[j, i * stride], release[j, i * stride]
            if p == np.inf:
                return np.inf, 0
            if fills and free[i] < r:
                count = _fill(rows, k + 1, i, r, shop, scratch, count)
            if shop.sets_up_early and free[i] < r and last[i] != batch[j]:
                count = _set_up_early(rows, k, i, shop, scratch, count)

            begin = max(free[i], r) + (last[i] != batch[j]) * setup[j, i * stride]
            if cutting == IN_TURN:
                begin = max(begin, done[j])
            c = size  # Keeps the row's lanes sorted by when they are ready.
            while c > 0 and ready[c - 1] > begin:
                ready[c], length[c] = ready[c - 1], length[c - 1]
                rows[k, c + 1] = rows[k, c]
                c -= 1
            ready[c], length[c], rows[k, c + 1] = begin, p / speed[i], i
            size += 1

        if size == 1:
            share[0] = left[j]
        elif size > 1 and cutting == AT_ONCE:
            _level(ready, length, share, size, left[j])
        elif size > 1:
            _relay(ready, length, share, size, left[j])

        for c in range(size):
            if share[c] > 0:
                i, end = rows[k, c + 1], ready[c] + share[c] * length[c]
                free[i], last[i], done[j] = end, batch[j], max(done[j], end)
                count = _note(pieces, count, i, j, share[c], end)
    return total(shop, done), count


@helper
def _level(
    ready: Floats, length: Floats, share: Floats, size: int, left: float
) -> None:
    """Splits work over the lanes that are ready in time, so that all end together."""
    work, rate, end, used = left, 0.0, np.inf, 0
    for c in range(size):
        share[c] = 0.0
    while used < size and ready[used] - ready[0] < end:
        if length[used] < 1e-200:
            share[used] = left
            return
        work += (ready[used] - ready[0]) / length[used]
        rate += 1 / length[used]
        end, used = work / rate, used + 1
    for c in range(used):
        share[c] = (end - (ready[c] - ready[0])) / length[c]


@helper
def _relay(
    ready: Floats, length: Floats, share: Floats, size: int, left: float
) -> None:
    """Starts on the first lane, and moves on whenever a faster one is ready."""
    holder = 0
    for c in range(1, size):
        share[c], wait = 0.0, ready[c] - ready[holder]
        if length[c] < length[holder] and wait < left * length[holder]:
            share[holder] = wait / length[holder]
            left, holder = left - share[holder], c
    share[holder] = left


@helper
def _fill(
    rows: Ints, low: int, i: int, until: float, shop: Shop, scratch: Scratch, count: int
) -> int:
    """Spends a lane's wait for a release date on the next jobs that may use it."""
    free, last, left, done = scratch[:4]
    cutting, _, processing, setup, release, speed, batch = shop[:7]
    column, pieces = min(i, processing.shape[1] - 1), scratch.pieces
    for k in range(low, min(len(rows), low + 16 + 4 * len(free))):
        j = rows[k, 0]
        if release[j, column] >= until or left[j] <= 0 or not uses(rows, k, i):
            continue
        begin = max(free[i], release[j, column])
        begin += (last[i] != batch[j]) * setup[j, column]
        if cutting == IN_TURN:
            begin = max(begin, done[j])
        if begin >= until:
            continue

        length, share = processing[j, column] / speed[i], left[j]
        end = begin + share * length
        if end > until:
            end, share = until, (until - begin) / length
        left[j] -= share
        free[i], last[i], done[j] = end, batch[j], max(done[j], end)
        count = _note(pieces, count, i, j, share, end)
        if end >= until:
            break
    return count


@helper
def _set_up_early(
    rows: Ints, k: int, i: int, shop: Shop, scratch: Scratch, count: int
) -> int:
    """Does the setup for row ``k`` before its release date, by an empty piece of the
    family's earliest job.

    That job is complete no sooner. So where each order counts, it must come later in
    the list, name the lane, or end later anyway.
    """
    free, last, _, done = scratch[:4]
    column, j = min(i, shop.processing.shape[1] - 1), rows[k, 0]
    setup, start, chosen = shop.setup[j, column], shop.release[j, column], -1
    for row in range(max(0, k - REACH), min(len(rows), k + REACH)):
        other = rows[row, 0]
        if shop.batch[other] != shop.batch[j]:
            continue
        begin = max(free[i], shop.release[other, column])
        if begin < start and shop.processing[other, column] < np.inf:
            harmless = len(shop.weight) == 1 or done[other] >= begin + setup
            if harmless or row > k or uses(rows, row, i) > 0:
                start, chosen = begin, other
    if chosen < 0 or setup == 0:
        return count

    free[i], last[i] = start + setup, shop.batch[j]
    done[chosen] = max(done[chosen], free[i])
    return _note(scratch.pieces, count, i, chosen, 0.0, free[i])


@helper
def uses(rows: Ints, k: int, lane: int) -> int:
    """Returns where a row names a lane, or 0."""
    for c in range(1, rows.shape[1]):
        if rows[k, c] == lane:
            return c
        if rows[k, c] < 0:
            break
    return 0


@helper
def _note(pieces: Floats, k: int, lane: int, job: int, share: float, end: float) -> int:
    pieces[k, 0], pieces[k, 1], pieces[k, 2], pieces[k, 3] = lane, job, share, end
    return k + 1


@helper
def total(shop: Shop, done: Floats) -> float:
    """Returns the orders' weighted completion time, given that of the jobs."""
    weight, floor, starts, members = shop[7:11]
    value = 0.0
    for order in range(len(weight)):
        end = floor[order]
        for k in range(starts[order], starts[order + 1]):
            end = max(end, done[members[k]])
        value += weight[order] * end
    return value
