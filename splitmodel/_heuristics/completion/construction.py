"""A first schedule, by greedy rules."""

from collections.abc import Iterator
from itertools import islice, product

import numpy as np

from splitmodel._heuristics.completion.dispatching import dispatch, place_in_turn
from splitmodel._heuristics.completion.objective import BUILT_IN, due_dates, order_table
from splitmodel._heuristics.completion.rules import (
    Rule,
    completion_rules,
    due_date_rules,
    on_each_lane,
    preempting,
    start_order,
)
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
    list_schedule,
    mean_busy_times,
    ratio,
)
from splitmodel._solvers import Deadline

PLACEMENTS = 4000  # Further greedy passes run while they place fewer jobs than this.
MAX_SCANS = 2e8  # The pairs of a job and a lane that one pass may look at.
PREEMPTIVE_PASSES = 3  # Of one rule, where orders have several jobs.
DELAY_WEIGHTS = 1, 0.3, 3  # For ``place_in_turn``, the most promising first.
RUN_WORK = 4, 2, 16  # The work in a run of one family, counted in its setups.


def construct(instance: Instance, deadline: Deadline | None = None) -> Schedule:
    """Returns a good schedule quickly, and that of one rule if time is up."""
    deadline = deadline or Deadline()
    candidates = _candidates(instance, deadline)
    found = next(candidates)
    while found.value > 0 and not deadline.expired:
        if (other := next(candidates, None)) is None:
            break
        found = best(found, other)
    return found


def longest_first(instance: Instance) -> Schedule:
    """Gives each machine, once free, the longest job that is released."""
    p, s, r = distinct_rows(instance)
    size, machines = (p + s).min(axis=0), instance.num_machines
    jobs = start_order(Rule.by(-size), size, r.min(axis=0), machines)
    return list_schedule(instance, jobs)


def _candidates(instance: Instance, deadline: Deadline) -> Iterator[Schedule]:
    """Yields the schedules of the quick rules, and then of the slower ones."""
    orders, lanes, n = order_table(instance), Lanes.of(instance), instance.num_jobs
    p, s, r = distinct_rows(instance)
    size, release, due = (p + s).min(axis=0), r.min(axis=0), due_dates(instance)
    rules = [] if due is None else [*due_date_rules(orders, size, due, len(lanes))]
    rules += completion_rules(orders, size)

    by_rule = []
    for rule in rules:
        by_rule.append(start_order(rule, size, release, len(lanes)))
        yield from _by_rule(instance, orders, rule, by_rule[-1], deadline)
    if not BUILT_IN.supports(instance):  # For a cost of the last end, or of the loads.
        yield longest_first(instance)
        yield Schedule.from_sequence(instance, (p + s).argmin(axis=0), np.arange(n))

    lists = [] if due is None else by_rule[:2]
    lists += _priorities(instance, orders, len(lanes))
    weight = orders.job_weight
    if instance.identical and instance.mode == "split":
        yield _all_machines(instance, lists[0]).schedule()
        if instance.num_machines >= n:
            yield _own_machines(instance, weight).schedule()

    passes = max(1, PLACEMENTS // n) if n * len(lanes) <= MAX_SCANS else 0
    for penalty in _idle_penalties(instance)[:passes]:
        if plan := dispatch(instance, lanes, orders, lists[0], penalty, deadline):
            yield plan.schedule()
    for delay_weight, jobs in islice(product(DELAY_WEIGHTS, lists), passes):
        if plan := place_in_turn(instance, lanes, jobs, weight, delay_weight, deadline):
            yield plan.schedule()


def _by_rule(
    instance: Instance, orders: OrderTable, rule: Rule, jobs: Ints, deadline: Deadline
) -> Iterator[Schedule]:
    """Yields a rule's list schedule, then what it gives on each machine by itself, on
    all machines as one, and with preemption."""
    yield (listed := list_schedule(instance, jobs))
    lane, pools = None, [Lanes.single(len(Lanes.of(instance)))]
    if not instance.identical:
        lane = listed.machine[np.argsort(listed.job)]
        yield on_each_lane(instance, lane, rule).schedule()
    elif instance.mode == "split":
        pools.append((together := _all_machines(instance, jobs)).lanes)
        yield together.schedule()

    preempts = instance.has_releases and instance.mode != "nonpreemptive"
    for lanes in pools if preempts and rule.static else ():
        current = rule
        # A job need not end before its order does, so that end is its next priority.
        for _ in range(1 if orders.single else PREEMPTIVE_PASSES):
            if (plan := preempting(instance, lanes, lane, current, deadline)) is None:
                return
            yield (found := plan.schedule())
            current = Rule.by(orders.rank(orders.latest(found.completion)))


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
