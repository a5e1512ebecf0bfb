"""Random changes to one list, whose jobs each take the first machine that is free.

On identical machines without families, some such list is optimal for whole jobs. A
change evens out the machines after it, as no exchange between two of them does.
"""

from typing import NamedTuple

from splitmodel._heuristics.completion.lists.costs import cost_at
from splitmodel._heuristics.completion.lists.sequences import JobData
from splitmodel._problem import Floats, Ints
from splitmodel._support.kernels import helper

ROW, DISTANCE, KIND = DRAWS = range(3)  # What each random number of a step decides.
SWAP = 0.5  # The share of the moves that swap two jobs. The others shift one.
CURRENT, TRIAL, BEST = range(3)


class JobList(NamedTuple):
    """The ``CURRENT``, the ``TRIAL`` and the ``BEST`` list, each in a row of ``jobs``.

    For the first two, ``cost[row, k]`` is that of the first k jobs, and ``free[row,
    k]`` is when the machines are free after them, in ascending order.
    """

    jobs: Ints
    cost: Floats
    free: Floats
    least: Floats  # The value of the best list, alone in an array.


def reorder(state: JobList, data: JobData, draws: Floats, slack: Floats) -> None:
    """Tries a move for each row of ``draws``, and takes it if it loses less than its
    ``slack``, which it then overwrites with the loss."""
    jobs, cost, n = state.jobs, state.cost, state.jobs.shape[1]
    for step in range(len(draws)):
        a, draw = int(draws[step, ROW] * n), draws[step, DISTANCE]
        distance = int(n ** abs(2 * draw - 1) + 0.5)
        b = min(n - 1, a + distance) if draw > 0.5 else max(0, a - distance)
        low, high = min(a, b), max(a, b) + 1

        if draws[step, KIND] < SWAP:
            jobs[TRIAL, a] = jobs[CURRENT, b]
        else:
            direction = 1 if b > a else -1
            for k in range(a, b, direction):
                jobs[TRIAL, k] = jobs[CURRENT, k + direction]
        jobs[TRIAL, b] = jobs[CURRENT, a]

        _copy_times(state, CURRENT, TRIAL, low, low + 1)
        stop = run_from(state, data, TRIAL, low, high)
        allowed, slack[step] = slack[step], cost[TRIAL, stop] - cost[CURRENT, stop]
        source, target = (
            (TRIAL, CURRENT) if slack[step] <= allowed else (CURRENT, TRIAL)
        )
        for k in range(low, high):
            jobs[target, k] = jobs[source, k]
        if source == TRIAL:
            _copy_times(state, TRIAL, CURRENT, low, stop + 1)
            for k in range(stop + 1, n + 1):
                cost[CURRENT, k] += slack[step]
            if cost[CURRENT, n] < state.least[0]:
                state.least[0] = cost[CURRENT, n]
                for k in range(n):
                    jobs[BEST, k] = jobs[CURRENT, k]


@helper
def run_from(state: JobList, data: JobData, row: int, low: int, high: int) -> int:
    """Times a list from ``low``. Returns the first position from ``high`` on at which
    the machines are as in the current list, or else its end."""
    jobs, cost, free, _ = state
    n, m = jobs.shape[1], free.shape[2]
    for k in range(low, n):
        job = jobs[row, k]
        start = max(free[row, k, 0], data.release[job, 0])
        end = start + data.setup[job, 0] + data.processing[job, 0]
        cost[row, k + 1] = cost[row, k] + cost_at(data.costs, job, end)

        same = k + 1 >= high
        for i in range(m):  # Drops the first time, and sorts the job's end in.
            time = max(free[row, k, i], end)
            if i + 1 < m:
                time = min(free[row, k, i + 1], time)
            free[row, k + 1, i] = time
            same &= time == free[CURRENT, k + 1, i]
        if same:
            return k + 1
    return n


@helper
def _copy_times(state: JobList, source: int, target: int, low: int, high: int) -> None:
    for k in range(low, high):
        state.cost[target, k] = state.cost[source, k]
        for i in range(state.free.shape[2]):
            state.free[target, k, i] = state.free[source, k, i]
