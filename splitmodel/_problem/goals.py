"""What the objective sums over: the orders, or else the jobs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from splitmodel._problem.arrays import Floats, Ints
from splitmodel._problem.instance import Instance


@dataclass(frozen=True, eq=False)
class Goals:
    """Weighted sets of jobs. ``goal`` and ``job`` list the memberships, by goal."""

    weight: Floats
    goal: Ints
    job: Ints
    num_jobs: int

    @classmethod
    def of(cls, instance: Instance) -> "Goals":
        n, orders = instance.num_jobs, instance.orders
        if not orders:
            return cls(np.array(instance.weight), np.arange(n), np.arange(n), n)

        goal = np.repeat(np.arange(len(orders)), [len(o.jobs) for o in orders])
        job = np.concatenate([order.jobs for order in orders])
        return cls(np.array([order.weight for order in orders]), goal, job, n)

    def __len__(self) -> int:
        return len(self.weight)

    @cached_property
    def starts(self) -> Ints:
        """Where the memberships of each goal begin."""
        return np.searchsorted(self.goal, np.arange(len(self)))

    @property
    def single(self) -> bool:
        """Whether each goal is one job."""
        return len(self.job) == len(self)

    @property
    def disjoint(self) -> bool:
        """Whether no job serves two goals."""
        return bool(np.bincount(self.job).max() == 1)

    @cached_property
    def job_weight(self) -> Floats:
        """The weight of each job, if each goal spreads its own evenly."""
        each = self.weight / np.bincount(self.goal)
        return self.per_job(each[self.goal])

    def per_job(self, of_membership: Floats) -> Floats:
        """Returns for each job the sum over its memberships."""
        return np.bincount(self.job, of_membership, self.num_jobs).astype(float)

    def latest(self, of_job: Floats) -> Floats:
        """Returns for each goal the largest value among its jobs."""
        return np.maximum.reduceat(of_job[self.job], self.starts)

    def total(self, of_job: Floats) -> Floats:
        """Returns for each goal the sum over its jobs."""
        return np.add.reduceat(of_job[self.job], self.starts)

    def first(self, of_goal: Floats) -> Floats:
        """Returns for each job the least value among its goals, or infinity."""
        least = np.full(self.num_jobs, np.inf)
        np.minimum.at(least, self.job, of_goal[self.goal])
        return least

    def rank(self, key: Floats) -> Floats:
        """Sorts the goals by a key, and returns the place of each job's first goal."""
        return self.first(np.argsort(np.argsort(key, kind="stable")).astype(float))
