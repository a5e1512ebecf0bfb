"""First schedules, by rules that take about linear time."""

from collections.abc import Iterator

import numpy as np

from splitmodel._bounds.prices import MAX_MACHINES, Prices, machines_in_use
from splitmodel._heuristics.incumbent import Incumbent
from splitmodel._heuristics.plan import Lanes, Plan
from splitmodel._problem import Floats, Instance, Ints, Schedule, batches, paid_setup
from splitmodel._solvers import Deadline

OVERRUN_PRICE = 4  # Of a unit of time past the target, where the mean price is 1.
WIDTH_PRECISION, WRAP_PRECISION = 1e-13, 1e-9  # The relative gaps that end bisections.
SLACK = 1e-10  # Lifts a guess that is known to fit above rounding errors.


def constructions(best: Incumbent, prices: Prices) -> Iterator[Schedule | None]:
    instance, deadline = best.instance, best.share(0.3).deadline
    if not instance.identical:
        yield from _priced(instance, prices, max(best.bound, prices.level), deadline)
        return

    if instance.mode == "split":
        yield _on_own_machines(instance, best.bound)
    few = machines_in_use(instance) <= instance.num_jobs + MAX_MACHINES
    if instance.mode != "nonpreemptive" and few and not instance.has_releases:
        yield _wrapped(instance, best.bound, best.value, deadline)


def sequenced(instance: Instance, machine: Ints, job: Ints, share: Floats) -> Schedule:
    """Runs each machine's pieces by release date, and then by family."""
    turn = np.lexsort((batches(instance)[job], instance.release[machine, job]))
    return Schedule.from_sequence(instance, machine[turn], job[turn], share[turn])


def _priced(
    instance: Instance, prices: Prices, target: float, deadline: Deadline
) -> Iterator[Schedule]:
    """Gives each job the cheapest machine with room. Most to lose goes first."""
    p, s, r = instance.processing.T, instance.setup.T, instance.release.T
    regret, batch = np.partition(prices.reduced.T, 1, axis=1)[:, 1], batches(instance)
    shared = batch if instance.has_families else np.zeros_like(batch)
    (n, m), jobs = p.shape, np.lexsort((-regret, shared))

    load, last, machine = np.zeros(m), np.full(m, -1), np.empty(n, np.int64)
    for j in jobs.tolist():
        if deadline.expired:
            return
        size = p[j] + paid_setup(s[j], batch[j], last)
        late = np.maximum(np.maximum(load, r[j]) + size - target, 0)
        i = machine[j] = (prices.of_time * size + OVERRUN_PRICE * late).argmin()
        load[i], last[i] = load[i] + size[i], batch[j]

    yield sequenced(instance, machine, np.arange(n), np.ones(n))
    if instance.has_families and instance.has_releases:  # Waiting may save setups.
        yield Schedule.from_sequence(instance, machine[jobs], jobs)


def _on_own_machines(instance: Instance, low: float) -> Schedule | None:
    """Gives each batch machines of its own, which is near optimal if they abound."""
    n, m = instance.num_jobs, instance.num_machines
    label = np.arange(n) if instance.has_releases else batches(instance)
    _, first, lane = np.unique(label, return_index=True, return_inverse=True)
    if len(first) > m:
        return None
    work = np.bincount(lane, instance.processing[0])
    ready = (instance.release[0] + instance.setup[0])[first]

    def widths(end: float) -> Floats:
        with np.errstate(all="ignore"):
            return np.where(work > 0, np.ceil(work / (end - ready)).clip(1), 1)

    low, high = max(low, ready.max()), (ready + work).max()
    enough = np.ones(len(first))
    while high - low > WIDTH_PRECISION * high:
        middle = (low + high) / 2
        if (needed := widths(middle)).sum() <= m:
            high, enough = middle, needed
        else:
            low = middle

    width = enough.astype(np.int64)
    lanes = Lanes(width.cumsum() - width, width)
    return Plan(instance, lanes, lane, np.arange(n), np.ones(n)).schedule()


def _wrapped(
    instance: Instance, low: float, high: float, deadline: Deadline
) -> Schedule | None:
    """Fills one machine after another (McNaughton 1959), as little as will do."""
    p, s, batch = instance.processing[0], instance.setup[0], batches(instance)
    jobs, m = np.lexsort((batch, -s)), machines_in_use(instance)
    columns = jobs, p[jobs], s[jobs], batch[jobs]
    rows = list(zip(*(column.tolist() for column in columns), strict=True))
    if instance.mode == "preemptive":
        low = max(low, (p + s).max())

    found, guess = None, low * (1 + SLACK) + s.max()
    while high > low * (1 + WRAP_PRECISION) and not deadline.expired:
        if pieces := _wrap(rows, guess, m):
            found, high = pieces, guess
        else:
            low = guess
        guess = (low + high) / 2
    if found is None:
        return None

    lane, job, fraction = map(np.array, zip(*found, strict=True))
    follows = np.diff(lane, prepend=-1) == 0  # Each machine's first piece goes first.
    plan = Plan(instance, Lanes.single(m), lane, job, fraction)
    return plan.take(np.argsort(follows, kind="stable")).schedule()


def _wrap(
    rows: list[tuple[int, float, float, int]], end: float, machines: int
) -> list[tuple[int, int, float]]:
    """Returns the machine, job and fraction of each piece, or none if they overflow."""
    pieces, machine, room, last = [], 0, end, -1
    for job, work, setup, batch in rows:
        left = work
        room, last = room - (0 if batch == last else setup), batch
        while left > room:
            if room > 0:
                pieces.append((machine, job, room / work))
                left -= room
            machine, room = machine + 1, end - setup
            if machine == machines:
                return []
        pieces.append((machine, job, left / work if work else 1.0))
        room -= left
    return pieces
