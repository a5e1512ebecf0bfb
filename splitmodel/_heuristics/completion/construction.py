"""A first schedule, by greedy rules."""

from itertools import islice, product

import numpy as np

from splitmodel._heuristics.completion.dispatching import dispatch
from splitmodel._heuristics.completion.priorities import priorities
from splitmodel._heuristics.plan import MAX_PIECES, Lanes, Plan, best
from splitmodel._problem import (
    Floats,
    Instance,
    Ints,
    OrderTable,
    Schedule,
    batches,
    distinct_rows,
)
from splitmodel._solvers import Deadline

PLACEMENTS = 4000  # Further greedy passes run while they place fewer jobs than this.
MAX_SCANS = 2e8  # The pairs of a job and a lane that one pass may look at.


def construct(instance: Instance, deadline: Deadline | None = None) -> Schedule:
    """Returns a good schedule quickly, and a plain one if time is up."""
    deadline = deadline or Deadline()
    orders, lanes, n = OrderTable.of(instance), Lanes.of(instance), instance.num_jobs
    lists = list(priorities(instance, orders, len(lanes)))

    found = [_dealt(instance, lanes, lists[0])]
    if instance.identical and instance.mode == "split":
        found.append(_all_together(instance, lists[0]))
        if instance.num_machines >= n:
            found.append(_abreast(instance, orders.job_weight))

    passes = max(1, PLACEMENTS // n) if n * len(lanes) <= MAX_SCANS else 0
    for aversion in _aversions(instance)[:passes]:
        if plan := dispatch(instance, lanes, orders, lists[0], aversion, deadline):
            found.append(plan)
    for thrift, jobs in islice(product((1, 0.3, 3), lists), passes):
        if plan := _greedy(instance, lanes, jobs, orders.job_weight, thrift, deadline):
            found.append(plan)
    return best(*(plan.schedule() for plan in found))


def _aversions(instance: Instance) -> list[float]:
    """Returns what to try for ``dispatch``, the most promising first."""
    if instance.has_families:
        return [4, 2, 8] if instance.has_releases else [1.5, 1, 3]
    return [12, 5] if instance.has_releases else []


def _greedy(
    instance: Instance,
    lanes: Lanes,
    jobs: Ints,
    weight: Floats,
    thrift: float,
    deadline: Deadline,
) -> Plan | None:
    """Puts each job where it costs least, counting the delay to the jobs after it.

    A unit of a lane's time costs the weight that is still to come, per lane, times
    ``thrift``. So a job is split, or runs on a slow machine, only where that pays.
    """
    p, s, r = (table.T for table in distinct_rows(instance))
    batch = batches(instance)
    prices = thrift * (weight[jobs][::-1].cumsum()[::-1] - weight[jobs]) / len(lanes)
    widest = max(1, MAX_PIECES // len(jobs)) if instance.mode == "split" else 1
    free, last = np.zeros(len(lanes)), np.full(len(lanes), -1)

    used, fractions = [], []
    for j, price in zip(jobs.tolist(), prices.tolist(), strict=True):
        if deadline.expired:
            return None

        care = price / (price + weight[j]) * (1 - 1e-9) if price > 0 else 0.0
        start, setup = np.maximum(free, r[j]), np.where(last == batch[j], 0, s[j])
        ready, length = start + setup, p[j] / lanes.width
        cost = (1 - care) * start + setup + length
        chosen, fraction = cost.argmin(keepdims=True), np.ones(1)
        if widest > 1 and length[chosen[0]] > 0:
            offered = np.argsort(cost)[:widest]
            offered = offered[(length[offered] > 0) & (length[offered] < np.inf)]
            fraction = _shares(ready[offered], length[offered], start[offered], care)
            chosen = offered[: len(fraction)]

        free[chosen], last[chosen] = ready[chosen] + fraction * length[chosen], batch[j]
        used.append(chosen)
        fractions.append(fraction)

    job = np.repeat(jobs, [len(chosen) for chosen in used])
    return Plan(instance, lanes, np.concatenate(used), job, np.concatenate(fractions))


def _shares(ready: Floats, length: Floats, start: Floats, care: float) -> Floats:
    """Splits a job over the first few lanes so that its pieces end together."""
    ready, start, rate = ready - ready[0], start - ready[0], 1 / length
    end = (1 + (ready * rate).cumsum()) / rate.cumsum()
    cost = end + care * (end * np.arange(len(end)) - start.cumsum())
    cost[1:][end[1:] <= np.maximum.accumulate(ready)[1:]] = np.inf
    count = cost.argmin() + 1
    return (end[count - 1] - ready[:count]) * rate[:count]


def _dealt(instance: Instance, lanes: Lanes, jobs: Ints) -> Plan:
    """Deals the jobs out in turn, each to a lane that is nearly the fastest for it."""
    lane = np.arange(len(jobs)) % len(lanes)
    if not instance.identical:
        length = (instance.processing + instance.setup)[:, jobs]
        fast = length <= 1.1 * length.min(axis=0)
        turn = np.arange(len(jobs)) % fast.sum(axis=0)
        lane = (fast.cumsum(axis=0) > turn).argmax(axis=0)
    return Plan(instance, lanes, lane, jobs, np.ones(len(jobs)))


def _all_together(instance: Instance, jobs: Ints) -> Plan:
    """Splits each job evenly over all machines, which is best where setups are free."""
    lanes = Lanes(np.array([0]), np.array([instance.num_machines]))
    return Plan(instance, lanes, np.zeros_like(jobs), jobs, np.ones(len(jobs)))


def _abreast(instance: Instance, weight: Floats) -> Plan:
    """Gives each job machines of its own, in proportion to √(weight · processing)."""
    n, need = instance.num_jobs, np.sqrt(weight * instance.processing[0]).cumsum()
    spare = np.floor((instance.num_machines - n) * (need / (need[-1] or 1)))
    width = 1 + np.diff(spare, prepend=0).astype(np.int64)
    lanes = Lanes(width.cumsum() - width, width)
    return Plan(instance, lanes, np.arange(n), np.arange(n), np.ones(n))
