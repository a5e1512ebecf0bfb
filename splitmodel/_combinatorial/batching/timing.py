"""From pieces in order to their times."""

from fractions import Fraction

import numpy as np

from splitmodel._combinatorial.batching.integers import (
    Exact,
    changes,
    running_sums,
    to_times,
)
from splitmodel._combinatorial.batching.wrapping import Pieces
from splitmodel._problem import Floats, Ints


def earliest_times(
    pieces: Pieces, length: Exact, in_turn: Ints, unit: Fraction
) -> tuple[Floats, Floats]:
    """Returns the start and end of pieces that come sorted by machine.

    ``length`` includes their setups. Each runs as early as it can, where those at the
    positions ``in_turn`` wait for their job's pieces on higher machines. So none ends
    later than in the paper's schedule, which has the same order and more idle time.
    """
    first = np.flatnonzero(changes(pieces.machine))
    exact = running_sums(length, first)

    waiting, idle = _waits(pieces, exact, in_turn)
    if len(waiting):
        waited = np.zeros_like(exact)
        waited[waiting] = idle
        exact += running_sums(waited, first)

    end = to_times(exact, unit)
    start = np.roll(end, 1)
    start[first] = 0
    start[waiting] = to_times(exact[waiting] - length[waiting], unit)
    return start, end


def _waits(pieces: Pieces, end: Exact, in_turn: Ints) -> tuple[list[int], list[int]]:
    """Returns the pieces that wait for their job, and the idle time before each."""
    order = in_turn[np.argsort(-pieces.machine[in_turn], kind="stable")]
    columns = pieces.machine[order], pieces.job[order], pieces.work[order], end[order]
    free: dict[int, int] = {}  # When each job's pieces so far are done.
    waiting, idle, current, delay = [], [], -1, 0
    for piece, machine, job, work, done in zip(
        order.tolist(), *(column.tolist() for column in columns), strict=True
    ):
        if machine != current:
            current, delay = machine, 0
        if (wait := free.get(job, 0) + work - done - delay) > 0:
            waiting.append(piece)
            idle.append(wait)
            delay += wait
        free[job] = done + delay
    return waiting, idle
