"""Random exchanges of runs of whole jobs, each lane with a list of its own.

Where each job has its own cost, a move concerns two lanes and leaves the others be.
"""

from typing import NamedTuple

import numpy as np

from splitmodel._heuristics.completion.lists.costs import Costs, cost_at
from splitmodel._heuristics.completion.lists.moves import Menu, new_lane
from splitmodel._problem import Floats, Ints
from splitmodel._support.kernels import helper

# What each random number of a step decides.
JOB, KIND, LANE, DISTANCE, LENGTH, OTHER_LENGTH = DRAWS = range(6)
# The kinds of move, each with the draw below which it is taken.
SHIFT, SWAP, MOVE, TRADE, CROSS = 0.15, 0.3, 0.55, 0.96, 1.0
WHOLE_BATCH = 0.3  # The share of the runs that reach to the next setup.


class JobData(NamedTuple):
    """An instance as plain arrays. Tables are [job, lane], or have one column."""

    processing: Floats
    setup: Floats
    release: Floats
    batch: Ints
    costs: Costs
    latest: float  # No job may end after it.


class Sequences(NamedTuple):
    """Each lane's jobs, with the time and the cost of the first k at [lane, k].

    ``place`` has a row of each job's lane and one of its position, and ``best`` is the
    same for the best state so far. ``values`` are those of the two.
    """

    jobs: Ints
    size: Ints
    end: Floats
    cost: Floats
    place: Ints
    best: Ints
    values: Floats
    spare: Ints


def exchange(
    state: Sequences, data: JobData, menu: Menu, draws: Floats, slack: Floats
) -> None:
    """Tries a move for each row of ``draws``, and takes it if it loses less than its
    ``slack``, which it then overwrites with the loss.

    A move exchanges the run from ``a`` on lane ``i`` for that from ``b`` on lane ``k``.
    """
    size, place = state.size, state.place
    for step in range(len(draws)):
        draw, allowed = draws[step], slack[step]
        job, kind = int(draw[JOB] * place.shape[1]), draw[KIND]
        i, a = place[0, job], place[1, job]
        k = i if kind < SWAP else new_lane(menu, job, draw[LANE])
        b = _near(state, i, a, k, draw[DISTANCE])

        a_end, b_end = _run_end(state, data, i, a, draw[LENGTH]), b
        if SHIFT <= kind < SWAP or MOVE <= kind < TRADE:
            b_end = _run_end(state, data, k, b, draw[OTHER_LENGTH])
        elif kind >= TRADE:
            a_end, b_end = size[i], size[k]

        if i == k:
            if b < a:
                a, a_end, b, b_end = b, b_end, a, a_end
            a_end = min(a_end, b)
            count = _append(state, 0, 0, i, b, b_end)
            count = _append(state, 0, count, i, a_end, b)
            count = _append(state, 0, count, i, a, a_end)
            count, other = _append(state, 0, count, i, b_end, size[i]), 0
            loss = _loss(state, data, 0, count, i, a)
        else:
            count = _append(state, 0, 0, k, b, b_end)
            count = _append(state, 0, count, i, a_end, size[i])
            other = _append(state, 1, 0, i, a, a_end)
            other = _append(state, 1, other, k, b_end, size[k])
            loss = _loss(state, data, 0, count, i, a)
            loss += _loss(state, data, 1, other, k, b)

        slack[step] = loss
        if loss <= allowed:
            settle(state, data, 0, count, i, a)
            if i != k:
                settle(state, data, 1, other, k, b)
            record(state)


@helper
def _near(state: Sequences, i: int, a: int, k: int, draw: float) -> int:
    """Draws a position on lane ``k``, likely near in time to ``a`` on lane ``i``."""
    size, spread = state.size[k], abs(2 * draw - 1)
    if i == k:
        distance = int((size + 1) ** spread)
        return min(size, a + 1 + distance) if draw > 0.5 else max(0, a - distance)

    b = 0
    while b < size and state.end[k, b + 1] <= state.end[i, a]:
        b += 1
    distance = int((size + 2) ** (spread * spread))
    return min(size, b + distance) if draw > 0.5 else max(0, b + 1 - distance)


@helper
def _run_end(state: Sequences, data: JobData, i: int, first: int, draw: float) -> int:
    """Draws where a run ends: mostly after one job, or at the end of its batch."""
    jobs, size, end = state.jobs, state.size[i], first + 1
    if draw < WHOLE_BATCH:
        while end < size and data.batch[jobs[i, end]] == data.batch[jobs[i, first]]:
            end += 1
    else:
        end = first + int(1 / (1 - draw + WHOLE_BATCH * draw) ** 1.2)
    return min(end, size)


@helper
def _append(state: Sequences, row: int, count: int, i: int, low: int, high: int) -> int:
    """Adds a run of lane ``i`` to a spare row. Returns that row's length."""
    for position in range(low, high):
        state.spare[row, count + position - low] = state.jobs[i, position]
    return count + high - low


@helper
def _end(data: JobData, i: int, job: int, free: float, last: int) -> float:
    column = min(i, data.processing.shape[1] - 1)
    setup = data.setup[job, column] if data.batch[job] != last else 0.0
    return max(free, data.release[job, column]) + setup + data.processing[job, column]


@helper
def _loss(
    state: Sequences, data: JobData, row: int, count: int, i: int, first: int
) -> float:
    """Returns what lane ``i`` loses if a spare row follows its ``first`` jobs."""
    end, cost = state.end[i, first], state.cost[i, first]
    last = data.batch[state.jobs[i, first - 1]] if first > 0 else -1
    for position in range(count):
        job = state.spare[row, position]
        end, last = _end(data, i, job, end, last), data.batch[job]
        if end == np.inf or end > data.latest:
            return np.inf
        cost += cost_at(data.costs, job, end)
    return cost - state.cost[i, state.size[i]]


@helper
def settle(
    state: Sequences, data: JobData, row: int, count: int, i: int, first: int
) -> None:
    """Lets a spare row follow the ``first`` jobs of lane ``i``."""
    last = data.batch[state.jobs[i, first - 1]] if first > 0 else -1
    state.size[i] = first + count
    for k in range(first, first + count):
        state.jobs[i, k] = job = state.spare[row, k - first]
        state.place[0, job], state.place[1, job] = i, k
        state.end[i, k + 1] = end = _end(data, i, job, state.end[i, k], last)
        state.cost[i, k + 1] = state.cost[i, k] + cost_at(data.costs, job, end)
        last = data.batch[job]


@helper
def record(state: Sequences) -> None:
    """Sums the lanes' costs, and keeps the state if it is the best."""
    value = 0.0
    for i in range(len(state.size)):
        value += state.cost[i, state.size[i]]
    state.values[0] = value
    if value < state.values[1]:
        state.values[1] = value
        for k in range(state.place.size):
            state.best.flat[k] = state.place.flat[k]
