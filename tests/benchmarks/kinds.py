"""Three kinds of instance for split makespan on unrelated machines."""

import numpy as np

import splitmodel as sm


def large(jobs, machines, rng):
    """Long jobs and setups, on machines that differ by a fifth."""
    shape = machines, jobs
    processing = rng.uniform(50, 500, jobs) * rng.uniform(0.8, 1.2, shape)
    return processing, rng.uniform(10, 60, jobs) * rng.uniform(0.8, 1.2, shape)


def heavy_tailed(jobs, machines, rng):
    """A few jobs hold most of the work."""
    size = 1 + 20 * rng.pareto(1.1, jobs)
    processing = size * rng.uniform(0.5, 2, (machines, jobs))
    return processing, rng.integers(1, 21, (machines, jobs))


def uniform(jobs, machines, rng):
    """All times are independent."""
    shape = machines, jobs
    return rng.integers(1, 101, shape), rng.integers(1, 51, shape)


KINDS = {"large": large, "heavy-tailed": heavy_tailed, "uniform": uniform}


def draw(kind, jobs, machines, seed=0):
    processing, setup = KINDS[kind](jobs, machines, np.random.default_rng(seed))
    return sm.Instance(processing.round(2), setup=setup.round(2))
