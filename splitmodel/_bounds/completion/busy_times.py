"""The mean busy time bound, on one fast machine or on each machine alone."""

import numpy as np

from splitmodel._bounds.simple import ROUNDING
from splitmodel._problem import (
    Floats,
    Instance,
    distinct_rows,
    earliest_completion,
    mean_busy_times,
)


class BusyTimes:
    """A job ends at least a ``tail`` after the mean of the moments when it is served.

    The machines are ``pooled`` into a fast one, with each job at its least times. Or
    else each counts alone, with the jobs that have no other.

    The tail is half a job's length if it runs on one machine at a time. Split into
    fractions x it is s + (p − s)/2 · Σx², with Σx² from 1/m to 1. Pooled, without
    release dates and splitting, this is the bound of Eastman, Even and Isaacs (1964).

    Without ``releases`` they count as zero, and families' setups count instead.
    """

    def __init__(self, instance: Instance, releases: bool, pooled: bool) -> None:
        p, _, r = distinct_rows(instance)
        m, n, allowed = instance.num_machines, instance.num_jobs, np.isfinite(p)
        s = np.where(allowed, charged_setups(instance, not releases), np.inf)
        least_p, least_s = p.min(axis=0), s.min(axis=0)

        whole = instance.mode == "nonpreemptive" or not pooled
        length = (p + s).min(axis=0) if whole else least_p + least_s
        self.tail, speed = length / 2, min(m, n) if pooled else 1
        if pooled and instance.mode == "split":
            spread = least_s + (least_p - least_s) / (2 * m)
            self.tail, speed = np.minimum(self.tail, spread), m
        self.length, self.release = length / speed, r.min(axis=0) * releases

        self.groups, self.earliest = [np.arange(n)], np.zeros(n)
        if not pooled:
            tied = allowed & (allowed.sum(axis=0) == 1)
            self.groups = [np.flatnonzero(row) for row in tied if row.any()]
            self.earliest = earliest_completion(instance)
        seconds_a_job = 1.5e-6 if releases else 1.5e-7
        self.seconds = 3e-5 * (2 + len(self.groups)) + n * seconds_a_job

    def __call__(self, weight: Floats) -> tuple[float, Floats]:
        done = self.earliest.copy()
        for jobs in self.groups:
            mean = mean_busy_times(self.length[jobs], weight[jobs], self.release[jobs])
            done[jobs] = mean + self.tail[jobs]
        return float(weight @ done) * (1 - ROUNDING), done


def charged_setups(instance: Instance, shared: bool) -> Floats:
    """Returns setups that the jobs can pay by themselves without ending later.

    A family's setup precedes all its jobs on a machine. Without release dates, one can
    put off a part of it until just before each job, so it may be ``shared`` out.
    Otherwise it is dropped. Barred pairs get no setup.
    """
    setup, family = distinct_rows(instance)[1], instance.family
    count = np.bincount(family + 1)[family + 1]  # Of the jobs in each job's family.
    part = np.where((family < 0) | (count == 1), 1, 1 / count if shared else 0)
    return np.where(np.isfinite(setup), setup, 0) * part
