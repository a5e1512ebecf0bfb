"""Instances made of some of the jobs, or of parts of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from splitmodel._heuristics.plan import Plan, best
from splitmodel._problem import (
    Floats,
    Instance,
    Ints,
    Order,
    Schedule,
    baseline_schedule,
    distinct_rows,
    own_setups,
)


def of_jobs(
    instance: Instance,
    jobs: Ints,
    orders: Sequence[Order] = (),
    fraction: Floats | float = 1.0,
    **changes: object,
) -> Instance:
    """Returns an instance without lots that has a job for a fraction of each of these.

    The orders name the new jobs by position.
    """
    p, _, r = distinct_rows(instance)
    barred, rows = np.isinf(p[:, jobs]), 0 if instance.identical else slice(None)
    processing = np.where(barred, np.inf, np.where(barred, 0, p[:, jobs]) * fraction)
    arguments: dict[str, object] = {
        "processing": processing[rows],
        "setup": own_setups(instance)[:, jobs][rows],
        "release": r[:, jobs][rows],
        "weight": instance.weight[jobs],
        "due": instance.due[jobs],
        "family": instance.family[jobs],
        "orders": orders,
    }
    unused = dict.fromkeys(("jobs", "quantity", "lot", "min_lot", "max_machines"))
    return instance.replace(**arguments | unused | changes)


def restricted(schedule: Schedule, jobs: Ints, part: Instance) -> Schedule:
    """Returns the pieces of some jobs, timed anew as a schedule of their instance."""
    plan = Plan.of(schedule)
    if plan is None:
        return baseline_schedule(part)
    plan = plan.take(np.isin(plan.job, jobs))
    return replace(plan, instance=part, job=np.searchsorted(jobs, plan.job)).schedule()


def extended(schedule: Schedule, jobs: Ints, instance: Instance) -> Schedule:
    """Runs all the other jobs of an instance after a schedule of some of them."""
    others = np.setdiff1d(np.arange(instance.num_jobs), jobs)
    first = schedule if instance.identical else schedule.expanded()
    rest = baseline_schedule(of_jobs(instance, others, objective="makespan"))
    joined = Schedule(
        instance,
        machine=np.append(first.machine, rest.machine),
        job=np.append(jobs[first.job], others[rest.job]),
        fraction=np.append(first.fraction, rest.fraction),
        start=np.append(first.start, rest.start + first.makespan),
        setup=np.append(first.setup, rest.setup),
        end=np.append(first.end, rest.end + first.makespan),
        copies=np.append(first.copies, rest.copies),
    )
    plan = Plan.of(joined)
    return joined if plan is None else best(plan.schedule(), joined)
