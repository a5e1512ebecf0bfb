"""A first schedule, by greedy rules."""

from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from splitmodel._heuristics.completion.dispatching import dispatch, place_in_turn
from splitmodel._heuristics.plan import Lanes, Plan, best
from splitmodel._problem import (
    Floats,
    Instance,
    Ints,
    OrderTable,
    Schedule,
    batches,
    distinct_rows,
    least_sizes,
    mean_busy_times,
    ratio,
)
from splitmodel._solvers import Deadline

PLACEMENTS = 4000  # Further greedy passes run while they place fewer jobs than this.
MAX_SCANS = 2e8  # The pairs of a job and a lane that one pass may look at.
DELAY_WEIGHTS = 1, 0.3, 3  # For ``place_in_turn``, the most promising first.
RUN_WORK = 4, 2, 16  # The work in a run of one family, counted in its setups.
NEARLY_FASTEST = 1.1  # As a multiple of a job's least time.


def construct(instance: Instance, deadline: Deadline | None = None) -> Schedule:
    """Returns a good schedule quickly, and a plain one if time is up."""
    deadline = deadline or Deadline()
    orders, lanes, n = OrderTable.of(instance), Lanes.of(instance), instance.num_jobs
    lists = list(_priorities(instance, orders, len(lanes)))

    found = [_round_robin(instance, lanes, lists[0])]
    if instance.identical and instance.mode == "split":
        found.append(_all_machines(instance, lists[0]))
        if instance.num_machines >= n:
            found.append(_own_machines(instance, orders.job_weight))

    passes = max(1, PLACEMENTS // n) if n * len(lanes) <= MAX_SCANS else 0
    greedy = [
        dispatch(instance, lanes, orders, lists[0], penalty, deadline)
        for penalty in _idle_penalties(instance)[:passes]
    ]
    greedy += [
        place_in_turn(instance, lanes, jobs, orders.job_weight, delay_weight, deadline)
        for delay_weight, jobs in islice(product(DELAY_WEIGHTS, lists), passes)
    ]
    return best(*(plan.schedule() for plan in (*found, *greedy) if plan))


def _idle_penalties(instance: Instance) -> list[float]:
    """Returns what to try for ``dispatch``, the most promising first."""
    if instance.has_families:
        return [4, 2, 8] if instance.has_releases else [1.5, 1, 3]
    return [12, 5] if instance.has_releases else []


def _priorities(instance: Instance, orders: OrderTable, lanes: int) -> Iterator[Ints]:
    """Yields lists of the jobs, the most promising first.

    They follow Smith's rule on one machine as fast as all lanes together. The jobs of
    an order stay together, with the longest first.
    """
    (_, s, r), size = distinct_rows(instance), least_sizes(instance)
    work, release = orders.total(size), orders.latest(r.min(axis=0))

    keys = [ratio(work, orders.weight)]
    if instance.has_releases:
        keys = [mean_busy_times(work / lanes, orders.weight, release), release + work]

    for key in keys:
        jobs = np.lexsort((-size, orders.rank(key)))
        yield jobs
        for setups in RUN_WORK if instance.has_families else ():
            yield _batched(jobs, batches(instance), size, setups * s.min(axis=0))


def _batched(jobs: Ints, batch: Ints, size: Floats, enough: Floats) -> Ints:
    """Cuts each family into runs with enough work, and moves each to its mean place."""
    by_batch = np.argsort(batch[jobs], kind="stable")
    member = jobs[by_batch]
    before = size[member].cumsum() - size[member]
    before -= before[np.searchsorted(batch[member], batch[member])]
    part = np.floor(ratio(before, enough[member]))

    opens = np.diff(batch[member], prepend=-1) != 0
    opens[1:] |= (part[1:] != part[:-1]) | np.isinf(part[1:])
    run = opens.cumsum() - 1
    place = np.bincount(run, by_batch) / np.bincount(run)
    return member[np.argsort(place[run], kind="stable")]


def _round_robin(instance: Instance, lanes: Lanes, jobs: Ints) -> Plan:
    """Deals the jobs out in turn, each to a lane that is nearly the fastest for it."""
    lane = np.arange(len(jobs)) % len(lanes)
    if not instance.identical:
        length = (instance.processing + instance.setup)[:, jobs]
        fast = length <= NEARLY_FASTEST * length.min(axis=0)
        turn = np.arange(len(jobs)) % fast.sum(axis=0)
        lane = (fast.cumsum(axis=0) > turn).argmax(axis=0)
    return Plan(instance, lanes, lane, jobs, np.ones(len(jobs)))


def _all_machines(instance: Instance, jobs: Ints) -> Plan:
    """Splits each job evenly over all machines, which is best where setups are free."""
    lanes = Lanes(np.array([0]), np.array([instance.num_machines]))
    return Plan(instance, lanes, np.zeros_like(jobs), jobs, np.ones(len(jobs)))


def _own_machines(instance: Instance, weight: Floats) -> Plan:
    """Gives each job machines of its own, in proportion to √(weight · processing)."""
    n, need = instance.num_jobs, np.sqrt(weight * instance.processing[0]).cumsum()
    spare = np.floor((instance.num_machines - n) * (need / (need[-1] or 1)))
    width = 1 + np.diff(spare, prepend=0).astype(np.int64)
    lanes = Lanes(width.cumsum() - width, width)
    return Plan(instance, lanes, np.arange(n), np.arange(n), np.ones(n))
