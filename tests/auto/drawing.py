"""Seeded instances with any combination of features."""

from dataclasses import replace
from itertools import product

import numpy as np

import splitmodel as sm
from tests.instances import barred, times

MODES = ("split", "preemptive", "nonpreemptive")
FEATURES = ("unrelated", "setups", "releases", "families", "orders")


def combinations(objective):
    """Yields each mode with each set of features that makes a difference."""
    for mode, *flags in product(MODES, *[(False, True)] * len(FEATURES)):
        features = {name for name, on in zip(FEATURES, flags, strict=True) if on}
        idle = "orders" in features and objective == "makespan"
        if not idle and not {"setups", "families"} <= features:
            yield mode, features


def draw(seed, mode, features, objective="makespan", jobs=5, machines=3, plain=False):
    """Draws times with zeros, heavy tails and bars, or if ``plain`` small integers."""
    rng = np.random.default_rng(seed)
    shape = (machines, jobs) if "unrelated" in features else (jobs,)

    def table(shape, high):
        return rng.integers(1, high + 1, shape) if plain else times(rng, shape, high)

    processing, more = table(shape, 30), {}
    if "unrelated" in features and not plain:
        processing = np.where(barred(rng, shape), np.inf, processing)
    if "setups" in features:
        more["setup"] = table(shape, 10)
    if "releases" in features:
        more["release"] = table(shape, 5 * jobs)
    if "families" in features:
        count = max(2, jobs // 4)
        more["families"] = table((*shape[:-1], count), 10)
        more["family"] = np.append([0, 0], rng.integers(-1, count, jobs))[:jobs]
    if "orders" in features:
        more["orders"] = [
            sm.Order(range(first, min(first + 3, jobs)), int(rng.integers(1, 5)))
            for first in range(0, jobs, 2)
        ]
    weight = rng.permutation(jobs) + 1
    if objective == "weighted-tardiness":
        more["due"] = rng.integers(30, size=jobs)
        more["orders"] = [replace(order, due=15) for order in more.get("orders", ())]
    return sm.Instance(
        processing,
        machines=machines,
        mode=mode,
        objective=objective,
        weight=weight,
        **more,
    )
