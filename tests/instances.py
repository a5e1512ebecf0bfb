"""Seeded small instances, rich in the cases that break algorithms."""

import numpy as np

import splitmodel as sm


def times(rng, shape, high):
    """Draws integers, decimals or heavy tails, with some zeros."""
    kind = rng.integers(3)
    if kind == 0:
        values = rng.integers(1, high + 1, shape).astype(float)
    elif kind == 1:
        values = rng.uniform(0, high, shape)
    else:
        values = high * np.exp(rng.uniform(-4, 2, shape))
    return np.where(rng.random(shape) < rng.choice([0, 0.15]), 0, values)


def barred(rng, shape):
    """Draws a mask of barred pairs that leaves each job a machine."""
    mask = rng.random(shape) < rng.choice([0, 0.4])
    mask[rng.integers(shape[0], size=shape[1]), np.arange(shape[1])] = False
    return mask


def unrelated(seed, machines=4, jobs=5, restricted=False, **arguments):
    """Draws an instance of at most that many machines and jobs."""
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, machines + 1), rng.integers(1, jobs + 1)
    drawn = shape[1] if restricted else shape
    processing = np.where(barred(rng, shape), np.inf, times(rng, drawn, 30))
    return sm.Instance(processing, **{"setup": times(rng, drawn, 10)} | arguments)


def spread(instance, seed):
    """Draws fractions on all allowed pairs: a point that is no vertex."""
    x = np.random.default_rng(seed).random(instance.allowed.shape) * instance.allowed
    return x / x.sum(axis=0)
