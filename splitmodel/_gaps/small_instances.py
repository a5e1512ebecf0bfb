"""Small instances of the shapes on which relaxations and algorithms tend to fail."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from splitmodel._problem import MODES, OBJECTIVES, Floats, Instance, Ints, Order

# From a most number of jobs to an instance, whose mode and objective are still to set.
Shape = Callable[[Generator, int], Instance]

MOST_JOBS = 7
MOST_SEQUENCED_JOBS = 4  # Where the optimum needs a model of the sequence.


def draw(rng: Generator, shape: Shape) -> Instance:
    """Returns an instance of any mode and objective, which ``exact`` solves at once."""
    mode, objective = str(rng.choice(MODES)), OBJECTIVES[rng.choice(len(OBJECTIVES))]
    quick = not objective.weighted or mode == "nonpreemptive"
    instance = shape(rng, MOST_JOBS if quick else MOST_SEQUENCED_JOBS)
    return instance.replace(mode=mode, objective=objective)


def trial_instances(mode: str, setups: bool) -> Iterator[Instance]:
    """Yields a few makespan instances of the kind that a search explores."""
    yield Instance([[10], [10]], mode=mode)
    rng = np.random.default_rng(0)
    for shape in (_plain, _tied, _packed, _plain, _tied, _wide):
        drawn = shape(rng, MOST_SEQUENCED_JOBS)
        yield Instance(drawn.processing, setup=drawn.setup if setups else 0, mode=mode)


def _plain(rng: Generator, most_jobs: int) -> Instance:
    """Whole numbers with zeros among them."""
    values = np.arange(rng.choice([8, 60]))
    zeros = len(values[::8])
    return _from_values(rng, min(most_jobs, 5), np.pad(values, (0, zeros)))


def _tied(rng: Generator, most_jobs: int) -> Instance:
    """Few different times, so that jobs and machines are often equal."""
    return _from_values(rng, min(most_jobs, 5), rng.integers(1, 6, size=2))


def _wide(rng: Generator, most_jobs: int) -> Instance:
    """Times over four orders of magnitude, in any unit."""
    values = 10 ** (rng.integers(-3, 4) + rng.uniform(0, 4, size=20))
    return _from_values(rng, MOST_SEQUENCED_JOBS, values)


def _packed(rng: Generator, most_jobs: int) -> Instance:
    """Jobs that fill identical machines exactly, which greedy rules seldom see.

    The tight examples of Graham (1966, 1969) are of this shape.
    """
    machines = int(rng.integers(2, 4))
    counts = np.full(machines, 2)
    counts[0] = rng.choice([1, 3, 3])
    sizes = rng.permutation(np.repeat(12 / counts, counts))[:most_jobs]
    return Instance(sizes, machines=machines, weight=sizes if rng.random() < 0.5 else 1)


def _batched(rng: Generator, most_jobs: int) -> Instance:
    """Short jobs in two families with long setups."""
    instance = _tied(rng, most_jobs)
    setups = rng.integers(5, 20, size=2)
    family = rng.choice([0, 0, 0, 1], size=instance.num_jobs)
    return instance.replace(setup=np.zeros(len(family)), families=setups, family=family)


def _from_values(rng: Generator, most_jobs: int, values: Floats | Ints) -> Instance:
    machines, jobs = int(rng.integers(2, 5)), int(rng.integers(2, most_jobs + 1))
    rows = rng.choice([1, machines], p=[0.35, 0.65])

    def times(chance: float) -> Floats:
        drawn = rng.choice(values, (rows, jobs)) * (rng.random() < chance)
        return np.broadcast_to(drawn, (machines, jobs))

    barred = rng.random((machines, jobs)) < rng.choice([0, 0.4])
    barred[rng.integers(machines, size=jobs), range(jobs)] = False
    groups = rng.integers(2, size=jobs)
    orders = [
        Order(np.flatnonzero(groups == k).tolist(), k + 1.0) for k in np.unique(groups)
    ]
    return Instance(
        np.where(barred, np.inf, times(1)),
        setup=times(0.7),
        release=times(0.3),
        weight=rng.integers(4, size=jobs) if rng.random() < 0.5 else 1,
        orders=orders if rng.random() < 0.25 else (),
    )


SHAPES: tuple[Shape, ...] = (_plain, _packed, _tied, _batched, _packed, _wide, _plain)
