"""From the pieces of a solved model to a schedule."""

import numpy as np

from splitmodel._problem import NEGLIGIBLE, Instance, Schedule, batches

Turns = list[tuple[int, int, float]]  # Machine, job and fraction, in turn.


def schedule_of(instance: Instance, pieces: Turns) -> Schedule:
    """Starts each piece as early as it can. An empty piece stays only if it helps."""
    plain = _timed(instance, [piece for piece in pieces if piece[2] > NEGLIGIBLE])
    if not (
        instance.mode == "split" and instance.has_families and instance.has_releases
    ):
        return plain

    pieces = _with_early_setups(instance, pieces)
    best = _timed(instance, pieces)
    for k in reversed(range(len(pieces))):
        if pieces[k][2] <= NEGLIGIBLE:
            fewer = pieces[:k] + pieces[k + 1 :]
            if (schedule := _timed(instance, fewer)).value <= best.value:
                pieces, best = fewer, schedule
    return best if best.value < plain.value else plain


def _with_early_setups(instance: Instance, pieces: Turns) -> Turns:
    """Adds empty pieces, which do the setup for a job that is released later."""
    batch, extended = batches(instance), []
    for i, j, fraction in pieces:
        same = instance.allowed[i] & (batch == batch[j])
        first = int(np.where(same, instance.release[i], np.inf).argmin())
        if instance.release[i, first] < instance.release[i, j]:
            extended.append((i, first, 0.0))
        extended.append((i, j, fraction))
    return extended


def _timed(instance: Instance, pieces: Turns) -> Schedule:
    machine, job, fraction = map(np.array, zip(*pieces, strict=True))
    fraction = np.where(fraction > NEGLIGIBLE, fraction, 0)
    fraction /= np.bincount(job, fraction)[job]
    return Schedule.from_sequence(instance, machine, job, fraction)
