"""Prices for the machines' time, which tell the cheap pairs from the dear ones.

They approximate the duals of the assignment LP, and need no solver. Any prices give a
bound: the jobs, each at its cheapest, cannot cost more than all the time there is.
"""

from typing import NamedTuple

import numpy as np

from splitmodel._problem import Floats, Instance, batches, distinct_rows, ready_times
from splitmodel._solvers import Deadline

MAX_MACHINES = 50_000  # Beyond the number of jobs, for anything that visits each.
MARGIN = 1e-9  # A pair that misses the limit by this share may do so by rounding.
LEAST_PRICE = 1e-12  # Keeps a barred pair's cost infinite.


class Prices(NamedTuple):
    """Tables have one row for identical machines.

    Attributes
    ----------
    of_time
        The price of a unit of each machine's time. Their mean is 1.
    reduced
        How much more each [machine, job] pair costs than the job's cheapest.
    level
        The least priced load, for each machine, of all the jobs together.
    """

    of_time: Floats
    reduced: Floats
    level: float

    @classmethod
    def of(cls, instance: Instance, limit: float, deadline: Deadline) -> "Prices":
        """Prices the pairs for schedules that end by ``limit``, of which one exists."""
        charge = charges(instance, limit * (1 + MARGIN))
        charge[:, np.isinf(charge).all(axis=0)] = 0  # Only by rounding errors.
        price = np.ones(1) if instance.identical else _ascend(charge, deadline)
        cost = price[:, None] * charge
        least = cost.min(axis=0)
        return cls(price, cost - least, float(least.sum()) / instance.num_machines)


def machines_in_use(instance: Instance) -> int:
    """Returns how many machines a schedule can need."""
    if instance.identical and instance.mode != "split":
        return min(instance.num_machines, instance.num_jobs)
    return instance.num_machines


def charges(instance: Instance, limit: float) -> Floats:
    """Returns the least load of each whole job on each machine, within a makespan.

    A setup is spread over the most work that can follow it, as in [LST_strong]. The
    charge is infinite where no such schedule can do any of the job.
    """
    p, s, _ = distinct_rows(instance)
    ready = ready_times(instance)
    if instance.mode == "nonpreemptive":
        fits = ready + p <= limit
    else:
        fits = (ready < limit) | ((ready <= limit) & (p == 0))

    p, s = np.where(fits, p, 0), np.where(fits, s, 0)
    total, room = p, limit - np.where(fits, ready, 0)
    part = np.ones_like(p)
    if instance.has_families:
        batch = batches(instance)
        total = np.array([np.bincount(batch, row)[batch] for row in p])
        part, room = part / np.bincount(batch)[batch], limit - s

    most = np.minimum(total, np.maximum(room, 0))
    np.divide(p, most, out=part, where=most > 0)
    return np.where(fits, p + part * s, np.inf)


def _ascend(charge: Floats, deadline: Deadline) -> Floats:
    """Raises the price of machines in demand, by ever smaller steps."""
    m, n = charge.shape
    charge, jobs = np.ascontiguousarray(charge.T), np.arange(n)
    price = best = np.ones(m)
    steps, highest = int(np.clip(1e8 / charge.size, 40, 400)), -1.0
    for rate in np.geomspace(0.7, 2e-4, steps):
        if deadline.expired:
            break
        chosen = (charge * price).argmin(axis=1)
        load = np.bincount(chosen, charge[jobs, chosen], m)
        if (level := load @ price / m) > highest:
            highest, best = level, price
        if level == 0:
            break
        price = price * np.exp(rate * np.minimum(load / level - 1, 2))
        price = np.maximum(price / price.mean(), LEAST_PRICE)
    return best / best.mean()
