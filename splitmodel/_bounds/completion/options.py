"""The ways to run a job that the relaxations may mix, and the setups they pay."""

import math
from typing import NamedTuple

import numpy as np

from splitmodel._problem import Bools, Floats, Instance, distinct_rows, ratio

MAX_CELLS = 200_000
STEP = 1.5  # The ratio between neighbouring sizes of a piece.


class Options(NamedTuple):
    """Tables indexed [option, job]. Each machine has an equal run of the options.

    A share x of a job takes x·``length`` of its machine's time, and ends at least
    ``tail`` + x·``tail_slope`` after its mean busy time. Identical machines are pooled
    into a fast one.
    """

    machines: int
    allowed: Bools
    length: Floats
    tail: Floats
    tail_slope: Floats | float = 0.0


def by_machine(instance: Instance) -> Options:
    """One option a machine, on which a share x pays only x times the setup."""
    p, s, allowed = _times(instance)
    speed = instance.num_machines / len(p)
    length, half = (p + s) / speed, (p + s) / 2
    if instance.mode == "nonpreemptive":
        return Options(len(p), allowed, length, half)

    # A piece ends s + x·(p − s)/2 after its mean, which is concave in x if p < s.
    tail = np.minimum(s, half)
    if instance.mode == "split":
        return Options(len(p), allowed, length, tail, (half - tail) / speed)

    # Work that never overlaps goes no faster than on the fastest machine.
    fastest = distinct_rows(instance)[0].min(axis=0)
    before_work = tail * np.minimum(1, ratio(s, p + s))
    return Options(len(p), allowed, length, fastest / 2 + before_work)


def by_size(instance: Instance) -> Options | None:
    """An option for each machine and size f of a piece, which pays its whole setup.

    A piece between two sizes is a mixture of them, with the same length and weight.
    Its weighted tail w·f·(s + f·p)/2 is convex in f, and above the chord once the term
    in p is scaled by 4·STEP/(1 + STEP)², and dropped at the least size.
    Returns nothing if the tables would be too large.
    """
    count = 2 + math.ceil(math.log(instance.num_machines, STEP))
    count = min(count, MAX_CELLS // distinct_rows(instance)[0].size)
    if count < 4:
        return None

    p, s, allowed = _times(instance)
    p, s = p[:, None], s[:, None]
    size = STEP ** -np.arange(float(count))[:, None]
    length = (p + s / size) * len(p) / instance.num_machines
    scale = 4 * STEP / (1 + STEP) ** 2 * (size > size[-1])
    tail, flat = (s + scale * size * p) / 2, (-1, instance.num_jobs)
    allowed = allowed.repeat(count, axis=0)
    return Options(len(p), allowed, length.reshape(flat), tail.reshape(flat))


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


def _times(instance: Instance) -> tuple[Floats, Floats, Bools]:
    p, setup = distinct_rows(instance)[0], charged_setups(instance, shared=True)
    return np.where(np.isfinite(p), p, 0), setup, np.isfinite(p)
