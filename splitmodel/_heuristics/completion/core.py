"""The jobs that count, as an instance of their own. The others can run after them."""

from dataclasses import dataclass, replace

import numpy as np

from splitmodel._heuristics.completion.objective import (
    BUILT_IN,
    linear_costs,
    order_table,
)
from splitmodel._heuristics.subinstance import of_jobs
from splitmodel._problem import Instance, Ints, distinct_rows

MOST_JOBS = 0.9  # With a larger share of the jobs, a core saves nothing.


@dataclass(frozen=True, eq=False)
class Core:
    """Some jobs and their instance, which is ``exact`` if its optimum is the same.

    Leaving out a job delays no other, unless it did a family's setup ahead of a release
    date. There the core keeps the two that seem best for that in each family.
    """

    jobs: Ints
    instance: Instance
    exact: bool

    @classmethod
    def of(cls, instance: Instance) -> "Core | None":
        """Returns the core, if it is much smaller than the instance."""
        if not BUILT_IN.supports(instance):
            return None
        orders = order_table(instance)
        counts = linear_costs(instance, orders).weight > 0
        jobs = np.unique(orders.job[counts[orders.order]])
        exact = not (instance.has_families and instance.has_releases)
        if not exact:
            jobs = np.union1d(jobs, _early_members(instance, jobs)).astype(np.int64)
        if not 0 < len(jobs) <= MOST_JOBS * instance.num_jobs:
            return None

        kept = [
            replace(order, jobs=np.searchsorted(jobs, order.jobs).tolist())
            for order, counted in zip(instance.orders, counts, strict=False)
            if counted
        ]
        return cls(jobs, of_jobs(instance, jobs, kept), exact)


def _early_members(instance: Instance, jobs: Ints) -> list[int]:
    """Returns, of these jobs' families, the first to be released and to be complete."""
    p, _, r = distinct_rows(instance)
    found = []
    for family in np.setdiff1d(instance.family[jobs], [-1]):
        members = np.flatnonzero(instance.family == family)
        for times in (r[:, members], r[:, members] + p[:, members]):
            found.append(int(members[times.min(axis=0).argmin()]))
    return found
