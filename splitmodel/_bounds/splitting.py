"""Lower bounds on weighted completion time with splitting, in O(n log n) time.

Most rest on mean busy times. A job on k machines occupies them for q = p + k s in all,
and ends at least q / 2k after the mean of that time. With x the weight of the jobs
that follow it in Smith's order, the jobs together therefore cost at least the sum of

    q ((x + w/2) / m + w / 2k).

Splitting a job further lowers the second term and raises the first. ``_cost`` is the
least such term over k, which is concave in x.
"""

import numpy as np

from splitmodel._bounds.simple import each_job
from splitmodel._problem import (
    Floats,
    Instance,
    distinct_rows,
    shares_setup,
    smith_order,
)

CELLS = 10**6  # The pairs of a job and a position that the priced bound tries.
ADDITION = 1e-15  # More than the relative error that each job adds to a sum.


def completion_bound(instance: Instance) -> float:
    """Returns a lower bound for any instance that minimises weighted completion time.

    It is made for identical machines, job setups and splitting. Elsewhere it takes
    each job's least times, and does without shared setups and release dates.
    """
    bound = each_job(instance)
    counted = instance.weight > 0
    if instance.orders or not counted.any():
        return bound

    m, w = instance.num_machines, instance.weight[counted]
    p, s, _ = distinct_rows(instance)
    p = p.min(axis=0)[counted]
    s = np.where(shares_setup(instance), 0, s.min(axis=0))[counted]

    bounds = [bound, _one_setup_each(p, s, w, m), _first_setups(p, s, w, m)]
    equal_weights = (w == w[0]).all()
    if equal_weights:
        bounds.append(w[0] * _by_rank(p, s, m))
    if equal_weights and (s == s[0]).all():
        bounds.append(w[0] * uniform_costs(np.sort(p), s[0], m).sum())
    elif m > 1 and s.any():
        bounds.append(_priced(p, s, w, m))
    return float(max(bounds))


def uniform_costs(p: Floats, setup: float, m: int) -> Floats:
    """Returns the terms of the bound for unit weights, one setup time and sorted p.

    ``_cost`` is supermodular in p and x, so no other sequence has a smaller sum.
    """
    after = np.arange(len(p), dtype=float)[::-1]
    return _cost(p, np.array(setup), np.ones(1), after, m)[0]


def _smith(length: Floats, w: Floats) -> float:
    order = smith_order(length, w)
    return float(w[order] @ length[order].cumsum())


def _one_setup_each(p: Floats, s: Floats, w: Floats, m: int) -> float:
    """One fast machine, but for each job's first setup, which precedes all its work."""
    share = np.divide(s, p + s, out=np.zeros(len(s)), where=s > 0)
    return _smith(p + s, w) / m + float(w @ (s * share)) * (1 - 1 / m) / 2


def _first_setups(p: Floats, s: Floats, w: Floats, m: int) -> float:
    """One fast machine that starts late: no machine works before its first setup."""
    return _smith(p + (s - s.min()), w) / m + float(s.min() * w.sum())


def _by_rank(p: Floats, s: Floats, m: int) -> float:
    """The h-th job to end waits for h jobs, max(h, m) setups, and ⌈h/m⌉ in a row."""
    rank = np.arange(1, len(p) + 1)
    mean_load = (np.sort(p + s).cumsum() + np.maximum(0, m - rank) * s.min()) / m
    return float(np.maximum(mean_load, np.ceil(rank / m) * s.min()).sum())


def _cost(
    p: Floats, s: Floats, w: Floats, after: Floats, m: int
) -> tuple[Floats, Floats]:
    """Returns the least term of each job, and the q that attains it."""
    delay = (after + w / 2) / m
    with np.errstate(all="ignore"):
        ideal = np.sqrt(p / s * (w / (2 * delay)))
    fewer = np.floor(np.fmin(np.fmax(ideal, 1), m))
    more = np.minimum(fewer + 1, m)
    low, high = ((p + k * s) * (delay + w / (2 * k)) for k in (fewer, more))
    return np.minimum(low, high), p + np.where(low <= high, fewer, more) * s


def _priced(p: Floats, s: Floats, w: Floats, m: int) -> float:
    """Bounds the least sum of ``_cost`` over all sequences, by Lagrangian relaxation.

    A sequence tiles [0, Σw] with a slot [x, x + w] for each job. Put any price on that
    axis, let each job buy its cheapest slot, and refund the price of the whole. The
    price falls in steps at the points of a grid, so a cheapest slot starts on one.
    """
    grid, paid = _prices(p, s, w, m)
    step, total = max(1, CELLS // 16 // len(grid)), 0.0
    for low in range(0, len(p), step):
        p_, s_, w_ = (column[low : low + step, None] for column in (p, s, w))
        price = np.interp(grid + w_, grid, paid) - paid
        total += (_cost(p_, s_, w_, grid, m)[0] + price).min(axis=1).sum()
    return float(total - paid[-1] * (1 + ADDITION * len(p)))


def _prices(p: Floats, s: Floats, w: Floats, m: int) -> tuple[Floats, Floats]:
    """Returns a grid and the price up to each point: the times of a good sequence."""
    busy, after = p + s, np.empty(len(p))
    for _ in range(4):
        last_first = smith_order(busy, w)[::-1]
        borders = np.append(0, w[last_first].cumsum())
        after[last_first] = borders[:-1]
        busy = _cost(p, s, w, after, m)[1]

    n, clock = len(p), np.append(busy[last_first][::-1].cumsum()[::-1], 0) / m
    ranks = np.linspace(0, n, min(8 * n, max(16, min(512, CELLS // n))) + 1)
    grid, time = (np.interp(ranks, np.arange(n + 1), y) for y in (borders, clock))
    return grid, np.append(0, np.cumsum(np.diff(grid) * (time[1:] + time[:-1]) / 2))
