"""The optimum of a tiny instance, and how it responds to the times."""

from itertools import combinations

import numpy as np

from splitmodel._gaps.search.candidate import Candidate
from splitmodel._problem import Bools, Floats, Ints

BEAM_WIDTHS = 256, 2048, 16384  # How many partial schedules are kept, in each attempt.
MAX_CELLS = 8_000_000  # Of all their tableaus together.
TIE = 1e-9  # The relative difference of makespans that rounding may cause.
PIVOT_TOLERANCE = 1e-10  # A smaller entry of a tableau counts as zero.
PIVOTS_PER_VARIABLE = 10  # Ends the simplex method if it cycles.


def schedule_gradients(candidate: Candidate, mode: str, smoothing: float = 0) -> Floats:
    """Returns rows g such that the optimum is the least ``g @ candidate.data``.

    A row is the gradient of the best makespan with some setups chosen. If there are
    too many choices to tell the optimum, the least product is below it. With
    ``smoothing`` a mean of the loads stands for the makespan: the more, the evener.
    """
    for width in BEAM_WIDTHS:
        finished, dropped = _enumerate(candidate, mode, width, smoothing)
        best = (finished @ candidate.data).min()
        bound = (dropped @ candidate.data).min(initial=np.inf)
        if smoothing or bound >= best * (1 - TIE):
            break
    return np.vstack([finished, dropped])


def optimum(candidate: Candidate, mode: str) -> float:
    return float((schedule_gradients(candidate, mode) @ candidate.data).min())


def enclosed_optimum(candidate: Candidate, mode: str) -> tuple[float, float]:
    """Returns a lower and an upper bound on the optimum, from one wide beam."""
    finished, dropped = _enumerate(candidate, mode, BEAM_WIDTHS[1], 0)
    best = float((finished @ candidate.data).min())
    return float((dropped @ candidate.data).min(initial=best)), best


def _enumerate(
    candidate: Candidate, mode: str, width: int, smoothing: float
) -> tuple[Floats, Floats]:
    """Returns the gradients of a beam search's schedules, and bounds on the others."""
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
    x, weights = _balance(work, job[divisible], used[:, divisible], fixed)
    amounts[:, np.flatnonzero(divisible)] = x
    if smoothing:
        loads = amounts @ (counts_data * data).T
        weights = (loads / loads.max(axis=1, keepdims=True)) ** (1 / smoothing)
        weights /= weights.sum(axis=1, keepdims=True)
    return amounts * (weights @ counts_data), np.vstack(dropped)


def _choices(own: Bools, divisible: Bools, setup: Floats) -> Bools:
    """Lists the sets of a job's pairs that a best schedule may use."""
    free = np.flatnonzero(own & divisible & (setup == 0)).tolist()
    optional = np.flatnonzero(own & divisible & (setup > 0)).tolist()
    sets = [[k] for k in np.flatnonzero(own & ~divisible).tolist()]
    for size in range(0 if free else 1, len(optional) + 1):
        sets += [[*free, *chosen] for chosen in combinations(optional, size)]

    options = np.zeros((len(sets), len(own)), dtype=bool)
    for option, pairs in zip(options, sets, strict=True):
        option[pairs] = True
    return options


def _balance(
    work: Floats, job: Ints, usable: Bools, fixed: Floats
) -> tuple[Floats, Floats]:
    """Minimises, for each case, the largest of the loads ``fixed + work @ x``.

    ``work`` is indexed [load, column], ``usable`` [case, column] and ``fixed`` [case,
    load]. The usable columns of each ``job`` sum to 1, if it has any. Returns x, and
    the dual weights of the loads. This is the simplex method on stacked tableaus, since
    a call of a solver costs as much as hundreds of these LPs.
    """
    (loads, columns), cases = work.shape, np.arange(len(usable))
    job = np.unique(job, return_inverse=True)[1]
    member = job == np.arange(job.max(initial=-1) + 1)[:, None]

    # At first each job is on its fastest column, and the largest load is the cost.
    x = np.zeros((len(cases), columns + loads))
    tableau = np.zeros((len(cases), loads + len(member), columns + loads + 1))
    basis = np.zeros(tableau.shape[:2], dtype=int)
    basis[:, :loads] = columns + np.arange(loads)
    if columns:
        slowness = np.where(usable, work.max(axis=0), np.finfo(float).max)
        basis[:, loads:] = np.where(member, slowness[:, None], np.inf).argmin(axis=2)
    first, needed = basis[:, loads:], usable @ member.T
    start = fixed + (work.T[first] * needed[:, :, None]).sum(axis=1)
    tableau[:, :loads, :columns] = work - work.T[first[:, job]].transpose(0, 2, 1)
    tableau[:, :loads, columns:-1], tableau[:, :loads, -1] = np.eye(loads), -start
    tableau[:, loads:, :columns], tableau[:, loads:, -1] = member, needed
    tableau[:, :, :columns] *= usable[:, None]

    top = start.argmax(axis=1)
    cost = tableau[cases, top]
    tableau[:, :loads] -= cost[:, None]

    for _ in range(PIVOTS_PER_VARIABLE * (loads + columns)):
        going = np.flatnonzero(cost[:, :-1].min(axis=1) < -PIVOT_TOLERANCE)
        if not len(going):
            break
        table, each = tableau[going], np.arange(len(going))
        entering = cost[going, :-1].argmin(axis=1)
        column = table[each, :, entering]
        pivots = np.maximum(column, PIVOT_TOLERANCE)
        ratio = np.maximum(table[:, :, -1], 0) / pivots
        leaving = np.where(column > PIVOT_TOLERANCE, ratio, np.inf).argmin(axis=1)

        row = table[each, leaving] / pivots[each, leaving, None]
        table -= column[:, :, None] * row[:, None]
        table[each, leaving] = row
        cost[going] -= cost[going, entering, None] * row
        tableau[going], basis[going, leaving] = table, entering

    np.add.at(x, (cases[:, None], basis), tableau[:, :, -1])
    return x[:, :columns], np.maximum(cost[:, columns:-1], 0)
