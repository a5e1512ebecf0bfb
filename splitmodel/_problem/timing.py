"""The one rule that gives times to a sequence of pieces."""

import numpy as np
from numpy.typing import ArrayLike

from splitmodel._problem.arrays import Bools, Floats, Ints
from splitmodel._problem.batches import batches, paid_setup
from splitmodel._problem.instance import Instance


def timed_pieces(
    instance: Instance,
    machine: ArrayLike,
    job: ArrayLike,
    fraction: ArrayLike,
    overlap: bool = True,
) -> tuple[Ints, Ints, Floats, Floats, Floats, Floats]:
    """Starts each piece as early as it can. Returns a schedule's columns, by machine.

    Without ``overlap``, a piece's work also waits for its job's work in earlier pieces.
    """
    by_machine = np.argsort(machine, kind="stable")
    fraction = np.broadcast_to(fraction, np.shape(job))[by_machine]
    machine = np.asarray(machine, np.int64)[by_machine]
    job = np.asarray(job, np.int64)[by_machine]

    first = np.diff(machine, prepend=-1) != 0
    batch = batches(instance)[job]
    previous = np.where(first, -1, np.roll(batch, 1))
    setup = paid_setup(instance.setup[machine, job], batch, previous)
    work = fraction * instance.processing[machine, job]
    length, waits = setup + work, (work > 0) & (not overlap)

    turn = slice(None) if overlap else np.argsort(by_machine)
    times = (column[turn] for column in (instance.release[machine, job], setup, length))
    start = np.empty(len(job))
    start[turn] = _starts(machine[turn], job[turn], waits[turn], *times)
    following = np.where(np.roll(first, -1), np.inf, np.roll(start, -1))
    return machine, job, fraction, start, setup, np.minimum(start + length, following)


def _starts(
    machine: Ints,
    job: Ints,
    waits: Bools,
    release: Floats,
    setup: Floats,
    length: Floats,
) -> list[float]:
    """Sums with compensation (Kahan 1965), as a late clock swallows short pieces."""
    starts: list[float] = []
    clocks: dict[int, tuple[float, float]] = {}  # Of the machines that were left.
    worked_until = np.zeros(job.max(initial=0) + 1)
    current, now, lost = 0, 0.0, 0.0
    columns = (column.tolist() for column in (machine, release, length, waits))
    for i, ready, duration, must_wait in zip(*columns, strict=True):
        if i != current:
            clocks[current], current = (now, lost), i
            now, lost = clocks.get(i, (0.0, 0.0))
        if must_wait:
            piece = len(starts)
            ready = max(ready, float(worked_until[job[piece]] - setup[piece]))
            worked_until[job[piece]] = max(now, ready) + duration
        if now < ready:
            now, lost = ready, 0.0
        starts.append(now)
        before, step = now, duration + lost
        now += step if step > 0 else 0
        lost = step - (now - before)
    return starts
