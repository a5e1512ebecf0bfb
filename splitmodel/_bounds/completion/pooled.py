"""Several machines relaxed to a single fast one."""

import numpy as np

from splitmodel._bounds.completion.options import charged_setups
from splitmodel._bounds.simple import ROUNDING
from splitmodel._problem import (
    Floats,
    Instance,
    Ints,
    distinct_rows,
    earliest_completion,
    mean_busy_times,
)


class Pooled:
    """The mean busy time bound, with each job at its least times over the machines.

    A job ends at least a ``tail`` after the mean of the moments at which it is served.
    The tail is half its length if it runs on one machine at a time. Split into
    fractions x it is s + (p − s)/2 · Σx², with Σx² from 1/m to 1. Without release
    dates and splitting this is the bound of Eastman, Even and Isaacs (1964).

    Without ``releases`` they count as zero, and families' setups count instead.
    """

    def __init__(self, instance: Instance, releases: bool) -> None:
        p, _, r = distinct_rows(instance)
        s = np.where(np.isfinite(p), charged_setups(instance, not releases), np.inf)
        m, least_p, least_s = instance.num_machines, p.min(axis=0), s.min(axis=0)

        whole = instance.mode == "nonpreemptive"
        self.length = (p + s).min(axis=0) if whole else least_p + least_s
        self.release = r.min(axis=0) * releases
        self.tail = self.length / 2
        if instance.mode == "split":
            self.tail = np.minimum(self.tail, least_s + (least_p - least_s) / (2 * m))

        self.speed = m if instance.mode == "split" else min(m, instance.num_jobs)
        self.seconds = _seconds(instance, 1, releases)

    def __call__(self, weight: Floats) -> tuple[float, Floats]:
        done = mean_busy_times(self.length / self.speed, weight, self.release)
        done += self.tail
        return float(weight @ done) * (1 - ROUNDING), done


class Tied:
    """The same bound for each machine alone, over the jobs that have no other."""

    def __init__(self, instance: Instance, releases: bool) -> None:
        p, _, r = distinct_rows(instance)
        tied = np.isfinite(p) & (np.isfinite(p).sum(axis=0) == 1)
        self.groups: list[Ints] = [np.flatnonzero(row) for row in tied if row.any()]
        self.length = (p + charged_setups(instance, not releases)).min(axis=0)
        self.release = r.min(axis=0) * releases
        self.earliest = earliest_completion(instance)
        self.seconds = _seconds(instance, len(self.groups), releases)

    def __call__(self, weight: Floats) -> tuple[float, Floats]:
        done = self.earliest.copy()
        for jobs in self.groups:
            length, release = self.length[jobs], self.release[jobs]
            done[jobs] = mean_busy_times(length, weight[jobs], release) + length / 2
        return float(weight @ done) * (1 - ROUNDING), done


def _seconds(instance: Instance, machines: int, releases: bool) -> float:
    return 3e-5 * (2 + machines) + instance.num_jobs * (1.5e-6 if releases else 1.5e-7)
