"""Which jobs can save time by sharing a setup."""

import numpy as np
from numpy.typing import ArrayLike

from splitmodel._problem.arrays import Bools, Floats, Ints
from splitmodel._problem.instance import Instance


def shares_setup(instance: Instance) -> Bools:
    return (instance.family >= 0) & instance.has_families


def batches(instance: Instance) -> Ints:
    """Returns a label for each job. Jobs of one label share their setup."""
    own = len(instance.families) + np.arange(instance.num_jobs)
    return np.where(shares_setup(instance), instance.family, own)


def paid_setup(setup: ArrayLike, batch: ArrayLike, previous: ArrayLike) -> Floats:
    """Returns each setup, or 0 where the machine's previous piece is of its batch."""
    return np.where(np.equal(batch, previous), 0.0, setup)
