"""Seeded weighted completion instances with every feature, and poor schedules."""

import numpy as np

import splitmodel as sm
from tests.instances import barred, times

MODES = ["nonpreemptive", "preemptive", "split"]


def draw(seed, mode, machines=3, jobs=4, **arguments):
    """Draws identical, tied or unrelated machines, with zero times and weights."""
    rng = np.random.default_rng([seed, 6])
    m, n = rng.integers(1, machines + 1), rng.integers(1, jobs + 1)
    kind = rng.choice(["identical", "tied", "unrelated", "unrelated"])
    rows = () if kind == "identical" else (m,)

    processing = times(rng, (*rows, n), 30)
    if kind == "tied":
        processing[np.arange(m)[:, None] != rng.integers(m, size=n)] = np.inf
    elif kind == "unrelated":
        processing[barred(rng, (m, n))] = np.inf

    family = rng.integers(-1, 2, n) if rng.random() < 0.4 else np.full(n, -1)
    groups = [rng.choice(n, rng.integers(1, n + 1)) for _ in range(3)]
    if rng.random() < 0.5:
        groups = np.array_split(rng.permutation(n), rng.integers(1, n + 1))
    orders = [sm.Order(group, times(rng, 1, 5)[0]) for group in groups]
    drawn = {
        "machines": int(m),
        "setup": times(rng, (*rows, n), 10) * (family < 0) * (rng.random() < 0.7),
        "families": times(rng, (*rows, 2), 15),
        "family": family,
        "release": times(rng, (*rows, n), 20) * rng.choice([0, 0, 1, 1, 10]),
        "weight": times(rng, n, 5),
        "orders": orders if rng.random() < 0.4 else (),
    }
    return completion(processing, mode=mode, **drawn | arguments)


def completion(processing, **arguments):
    return sm.Instance(processing, objective="weighted-completion", **arguments)


def poor_schedule(instance, seed):
    """Runs jobs in a random order: whole, or in split mode on all their machines."""
    rng = np.random.default_rng(seed)
    x = (0.1 + rng.random(instance.allowed.shape)) * instance.allowed
    if instance.mode != "split":
        x = x == x.max(axis=0)
    machine, job = rng.permutation(np.argwhere(x)).T
    fraction = (x / x.sum(axis=0))[machine, job]
    return sm.Schedule.from_sequence(instance, machine, job, fraction)
