"""What the objective sums over: the orders, or else the jobs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from splitmodel._problem.arrays import Floats, Ints
from splitmodel._problem.instance import Instance


@dataclass(frozen=True, eq=False)
class OrderTable:
    """Weighted sets of jobs. ``order`` and ``job`` list the memberships, by order."""

    weight: Floats
    order: Ints
    job: Ints
    num_jobs: int

    @classmethod
    def of(cls, instance: Instance) -> "OrderTable":
        n, listed = instance.num_jobs, instance.orders
        if not listed:
            return cls(np.array(instance.weight), np.arange(n), np.arange(n), n)

        order = np.repeat(np.arange(len(listed)), [len(o.jobs) for o in listed])
        job = np.concatenate([o.jobs for o in listed])
        return cls(np.array([o.weight for o in listed]), order, job, n)

    def __len__(self) -> int:
        return len(self.weight)

    @cached_property
    def starts(self) -> Ints:
        """Where the memberships of each order begin."""
        return np.searchsorted(self.order, np.arange(len(self)))

    @property
    def single(self) -> bool:
        """Whether each order is one job."""
        return len(self.job) == len(self)

    @property
    def disjoint(self) -> bool:
        """Whether no job serves two orders."""
        return bool(np.bincount(self.job).max() == 1)

    @cached_property
    def job_weight(self) -> Floats:
        """The weight of each job, if each order spreads its own evenly."""
        each = self.weight / np.bincount(self.order)
        return self.per_job(each[self.order])

    def per_job(self, of_membership: Floats) -> Floats:
        """Returns for each job the sum over its memberships."""
        return np.bincount(self.job, of_membership, self.num_jobs).astype(float)

    def latest(self, of_job: Floats) -> Floats:
        """Returns for each order the largest value among its jobs."""
        return np.maximum.reduceat(of_job[self.job], self.starts)

    def total(self, of_job: Floats) -> Floats:
        """Returns for each order the sum over its jobs."""
        return np.add.reduceat(of_job[self.job], self.starts)

    def first(self, of_order: Floats) -> Floats:
        """Returns for each job the least value among its orders, or infinity."""
        least = np.full(self.num_jobs, np.inf)
        np.minimum.at(least, self.job, of_order[self.order])
        return least

    def rank(self, key: Floats) -> Floats:
        """Sorts the orders by a key. Returns the place of each job's first order."""
        return self.first(np.argsort(np.argsort(key, kind="stable")).astype(float))
