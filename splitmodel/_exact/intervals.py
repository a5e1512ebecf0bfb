"""A clock made of the intervals between completions and release dates.

In preemptive mode without setups, work fits into an interval exactly if no machine and
no job has more of it than the interval is long (Lawler and Labetoulle 1978). So the
model is then exact.

With setups it is a relaxation. A batch that a machine works on in an interval needs a
setup there, but for what the machine has done of it when the interval begins. The model
does not say how an interval's pieces avoid each other, or whose piece a setup is.
"""

from itertools import pairwise, permutations, product
from typing import Any

import numpy as np
import pyomo.core as pyo

from splitmodel._exact.cuts import Groups
from splitmodel._problem import Instance, batches, ready_times

MOST_SETUPS = 2  # Of one batch in one interval: for its work, and for the next one's.


def add_intervals(model: pyo.ConcreteModel, instance: Instance, groups: Groups) -> None:
    """Adds ``work[i, j, k]``, the share of job j that machine i does in interval k."""
    p, rows = instance.processing, model.rows
    dates = sorted({float(instance.release[pair]) for pair in model.pairs} - {0.0})
    _add_events(model, dates)
    model.work = pyo.Var(model.pairs, model.intervals, domain=pyo.UnitInterval)
    work, last = model.work, len(model.intervals)

    for i, j in model.pairs:
        rows.add(sum(work[i, j, k] for k in model.intervals) <= model.x[i, j])
    for k in model.intervals:
        for i, j in model.pairs:
            rows.add(work[i, j, k] <= model.released(instance.release[i, j], k))
    for g, j in ((g, j) for g, jobs in enumerate(groups) for j in jobs):
        for k in model.intervals:
            so_far = sum(
                work[i, j, h] for i in model.machines_for[j] for h in range(k + 1)
            )
            rows.add(so_far >= (1 if k + 1 == last else model.complete[g, k]))

    setting_up = _add_setups(model, instance, groups) if instance.has_setups else {}
    for k in model.intervals:
        for i, jobs in enumerate(model.jobs_on):
            busy = sum(work[i, j, k] * p[i, j] for j in jobs)
            rows.add(busy + setting_up.get((i, k), 0) <= _length(model, k))
    if instance.mode == "preemptive":
        _add_relays(model, instance, groups)


def _length(model: pyo.ConcreteModel, k: int) -> Any:
    return model.time[k] - (model.time[k - 1] if k else 0)


def _add_events(model: pyo.ConcreteModel, dates: list[float]) -> None:
    """Ends interval k at ``time[k]``, when one group completes or one date passes.

    ``complete[g, k]`` and ``passed[d, k]`` say that this has happened by then.
    """
    rows, latest = model.rows, float(model.deadline.max())
    model.intervals = range(len(model.groups) + len(dates))
    model.time = pyo.Var(model.intervals, bounds=(0, latest))
    model.complete = pyo.Var(model.groups, model.intervals, domain=pyo.Binary)
    model.passed = pyo.Var(range(len(dates)), model.intervals, domain=pyo.Binary)
    time, complete, passed = model.time, model.complete, model.passed

    def released(date: float, k: int) -> Any:
        """Whether the date has passed when interval k begins."""
        return 1 if date == 0 else passed[dates.index(date), k - 1] if k else 0

    model.released = released
    steps = np.diff(dates, prepend=0).tolist()
    for k in model.intervals:
        rows.add(
            sum(complete[:, k]) + sum(passed[d, k] for d in range(len(dates))) == k + 1
        )
        rows.add(time[k] >= sum(step * passed[d, k] for d, step in enumerate(steps)))
        for earlier, later in pairwise(range(len(dates))):
            rows.add(passed[later, k] <= passed[earlier, k])
        for d, date in enumerate(dates):
            rows.add(released(date, k) <= passed[d, k])
            rows.add(time[k] <= date + (latest - date) * released(date, k))

        for g in model.groups:
            end, over = model.end[g], complete[g, k - 1] if k else 0
            rows.add(over <= complete[g, k])
            rows.add(end >= time[k] - (latest - end.lb) * over)
            for d, date in enumerate(dates):
                if date < end.lb:
                    rows.add(complete[g, k] <= released(date, k))
                elif date > end.ub:
                    rows.add(passed[d, k] <= over)
        for g, h in permutations(model.groups, 2):
            rows.add(model.before(g, h) >= complete[g, k] - complete[h, k])


def _add_setups(
    model: pyo.ConcreteModel, instance: Instance, groups: Groups
) -> dict[tuple[int, int], Any]:
    """Returns how long each machine sets up in each interval.

    For a machine, a batch and an interval, ``works`` says that work is done, and
    ``spent`` how many setups, which takes a job that is ``open``. At its end the
    machine ``holds`` one batch, and has the share ``credit`` of that setup.
    """
    s, rows, batch = instance.setup, model.rows, batches(instance).tolist()
    keys = sorted({(i, batch[j], k) for i, j in model.pairs for k in model.intervals})
    model.works, model.holds = (pyo.Var(keys, domain=pyo.Binary) for _ in range(2))
    model.credit = pyo.Var(keys, domain=pyo.UnitInterval)
    model.spent = pyo.Var(keys, bounds=(0, MOST_SETUPS))
    model.open = pyo.Var(model.pairs, model.intervals, domain=pyo.UnitInterval)

    for (i, j, k), is_open in model.open.items():
        rows.add(model.work[i, j, k] <= model.works[i, batch[j], k])
        rows.add(is_open <= model.released(instance.release[i, j], k))
        for g in (g for g, jobs in enumerate(groups) if j in jobs and k):
            rows.add(is_open <= 1 - model.complete[g, k - 1])

    for i, j in model.pairs:  # A machine sets up before it works. This tightens the LP.
        setups = [model.spent[i, batch[j], k] for k in model.intervals]
        shares = [model.work[i, j, k] for k in model.intervals]
        for k in model.intervals:
            rows.add(sum(setups[: k + 1]) >= sum(shares[: k + 1]))
            if k:
                carried = model.credit[i, batch[j], k - 1]
                rows.add(carried + sum(setups[k:]) >= sum(shares[k:]))
        if any(j in jobs for jobs in groups):
            rows.add(sum(setups) >= model.y[i, j])

    setting_up: dict[tuple[int, int], Any] = {}
    for i, b, k in keys:
        members = [j for j in model.jobs_on[i] if batch[j] == b]
        others = sorted({batch[j] for j in model.jobs_on[i]} - {b})
        spent, credit = model.spent[i, b, k], model.credit[i, b, k]
        carried = model.credit[i, b, k - 1] if k else 0
        rows.add(spent <= MOST_SETUPS * sum(model.open[i, j, k] for j in members))
        rows.add(model.works[i, b, k] <= spent + carried)
        rows.add(credit <= spent + carried)
        rows.add(credit <= model.holds[i, b, k])
        for other in others:
            rows.add(credit <= spent + 1 - model.works[i, other, k])
        if all(b < other for other in others):
            rows.add(sum(model.holds[i, held, k] for held in (b, *others)) <= 1)
        setting_up[i, k] = setting_up.get((i, k), 0) + spent * s[i, members[0]]
    return setting_up


def _add_relays(model: pyo.ConcreteModel, instance: Instance, groups: Groups) -> None:
    """Lets a job work on one machine at a time.

    Its work in an interval ``leads`` on one machine, and waits for the share of that
    setup which is ``lacking``.
    """
    p, s, rows = instance.processing, instance.setup, model.rows
    batch, ready = batches(instance).tolist(), ready_times(instance).min(axis=0)
    model.leads = pyo.Var(model.pairs, model.intervals, domain=pyo.Binary)
    model.lacking = pyo.Var(model.pairs, model.intervals, domain=pyo.UnitInterval)

    for g, j in ((g, j) for g, jobs in enumerate(groups) for j in jobs):
        in_all = sum(model.x[i, j] * p[i, j] for i in model.machines_for[j])
        rows.add(model.end[g] >= in_all + ready[j])
    for j, k in product(model.jobs, model.intervals):
        pieces = [(i, j, k) for i in model.machines_for[j]]
        busy = sum(model.work[u] * p[u[:2]] for u in pieces)
        if instance.has_setups:
            rows.add(sum(model.work[u] - model.leads[u] for u in pieces) <= 0)
            for i, _, _ in pieces:
                carried = model.credit[i, batch[j], k - 1] if k else 0
                rows.add(model.leads[i, j, k] <= model.works[i, batch[j], k])
                rows.add(model.leads[i, j, k] <= model.lacking[i, j, k] + carried)
                busy += model.lacking[i, j, k] * s[i, j]
        rows.add(busy <= _length(model, k))
