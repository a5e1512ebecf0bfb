"""Seeded small instances with release dates, weights and overlapping orders."""

import numpy as np

import splitmodel as sm
from tests.instances import barred, times


def draw(seed, mode, machines=3, jobs=4, **arguments):
    """Draws fractional and zero times, zero weights, late releases and barred pairs."""
    rng = np.random.default_rng([seed, 1])
    shape = rng.integers(1, machines + 1), rng.integers(1, jobs + 1)
    count = shape[1]
    orders = [
        sm.Order(rng.choice(count, rng.integers(1, count + 1)), times(rng, 1, 5)[0])
        for _ in range(rng.choice([0, 0, 2, 3]))
    ]
    drawn = {
        "processing": np.where(barred(rng, shape), np.inf, times(rng, shape, 30)),
        "setup": times(rng, shape, 10) * (mode != "preemptive" and rng.random() < 0.7),
        "release": times(rng, shape, 20) * rng.choice([0, 0, 1, 1, 30]),
        "weight": times(rng, count, 5),
        "orders": orders,
        "objective": "makespan" if rng.random() < 0.15 else "weighted-completion",
    }
    return sm.Instance(mode=mode, **drawn | arguments)


def orders(instance):
    """Returns the jobs and weight of each order that the objective sums."""
    if instance.objective == "makespan":
        return [(list(range(instance.num_jobs)), 1.0)]
    listed = [(list(order.jobs), order.weight) for order in instance.orders]
    return listed or [([j], weight) for j, weight in enumerate(instance.weight)]


def rescaled(instance, unit):
    tables = ("processing", "setup", "release")
    return instance.replace(**{t: getattr(instance, t) * unit for t in tables})
