"""The optimum of a tiny instance, and how it responds to the times."""

from itertools import combinations

import numpy as np

from splitmodel._gaps.search.balancing import balance
from splitmodel._gaps.search.candidate import Candidate
from splitmodel._problem import Bools, Floats

WIDTHS = 256, 2048, 16384  # How many partial schedules are kept, in each attempt.
MAX_CELLS = 8_000_000  # Of all their tableaus together.


def schedule_slopes(candidate: Candidate, mode: str, blur: float = 0) -> Floats:
    """Returns rows g such that the optimum is the least ``g @ candidate.data``.

    A row is the gradient of the best makespan with some setups chosen. If there are
    too many choices to tell the optimum, the least product is below it. With
    ``blur`` a mean of the loads stands for the makespan, and the more so the larger.
    """
    for width in WIDTHS:
        finished, dropped = _slopes(candidate, mode, width, blur)
        best = (finished @ candidate.data).min()
        if blur or (dropped @ candidate.data).min(initial=np.inf) >= best * (1 - 1e-9):
            break
    return np.vstack([finished, dropped])


def optimum(candidate: Candidate, mode: str) -> float:
    return float((schedule_slopes(candidate, mode) @ candidate.data).min())


def _slopes(
    candidate: Candidate, mode: str, width: int, blur: float
) -> tuple[Floats, Floats]:
    (machine, job), data = candidate.pairs, candidate.data
    (m, n), (p, s) = candidate.shape, data.reshape(2, -1)
    divisible = (p > 0) & (mode != "nonpreemptive")
    divisible &= np.bincount(job, divisible)[job] > 1

    # A load is a machine's time, and in preemptive mode also a job's.
    counts = machine == np.arange(m)[:, None]
    if mode == "preemptive":
        counts = np.vstack([counts, job == np.arange(n)[:, None]])
    counts_data = np.tile(counts, 2)

    def forced(used: Bools) -> Bools:
        return np.hstack([used & ~divisible, used])

    used, dropped = np.zeros((1, len(p)), dtype=bool), [np.zeros((0, len(data)))]
    choices = [_choices(job == j, divisible, s) for j in range(n)]
    width = min(width, MAX_CELLS // ((m + n) * (m + len(p))))
    for options in sorted(choices, key=len):
        room = max(width // len(options), 1)
        if len(used) > room:  # The heaviest machine of the others bounds them.
            loads = forced(used) @ (counts_data * data).T
            kept, others = np.split(np.argsort(loads.max(axis=1), stable=True), [room])
            heaviest = counts_data[loads[others].argmax(axis=1)]
            dropped.append((forced(used[others]) & heaviest).astype(float))
            used = used[kept]
        used = (used[:, None] | options).reshape(-1, len(p))

    amounts = forced(used).astype(float)
    fixed = amounts @ (counts_data * data).T
    work = (counts * p)[:, divisible]
    x, weights = balance(work, job[divisible], used[:, divisible], fixed)
    amounts[:, np.flatnonzero(divisible)] = x
    if blur:
        loads = amounts @ (counts_data * data).T
        weights = (loads / loads.max(axis=1, keepdims=True)) ** (1 / blur)
        weights /= weights.sum(axis=1, keepdims=True)
    return amounts * (weights @ counts_data), np.vstack(dropped)


def _choices(own: Bools, divisible: Bools, setup: Floats) -> Bools:
    """Lists the sets of a job's pairs that a best schedule may use."""
    free = np.flatnonzero(own & divisible & (setup == 0)).tolist()
    optional = np.flatnonzero(own & divisible & (setup > 0)).tolist()
    sets = [[k] for k in np.flatnonzero(own & ~divisible).tolist()]
    for size in range(not free, len(optional) + 1):
        sets += [[*free, *chosen] for chosen in combinations(optional, size)]

    options = np.zeros((len(sets), len(own)), dtype=bool)
    for option, pairs in zip(options, sets, strict=True):
        option[pairs] = True
    return options
