"""From pieces in order to their times."""

import numpy as np

from splitmodel._algorithms.batching.batches import Batches
from splitmodel._algorithms.batching.integers import Exact
from splitmodel._algorithms.batching.wrapping import Pieces
from splitmodel._problem.arrays import Bools, Ints


def earliest_times(
    batches: Batches, pieces: Pieces, parallel: bool
) -> tuple[Bools, Exact, Exact]:
    """Returns whether each piece is set up, its start and its end.

    The pieces come sorted by machine. Each runs as early as the order on its machine
    allows and, unless a job may run in ``parallel``, the planned order within its job.
    None ends later than planned.
    """
    family = batches.family[pieces.job]
    opens = np.diff(pieces.machine, prepend=-1) > 0
    set_up = opens | (np.diff(family, prepend=-1) != 0)
    length = pieces.work.copy()
    length[set_up] += batches.setup[family[set_up]]

    first, steps = np.flatnonzero(opens), length.copy()
    steps[first[1:]] -= np.add.reduceat(length, first)[:-1]
    end = steps.cumsum()
    if not parallel:
        cut = np.flatnonzero(pieces.work < batches.work[pieces.job])
        if len(cut):
            end += _delays(pieces, end, cut, opens)
    return set_up, end - length, end


def _delays(pieces: Pieces, end: Exact, cut: Ints, opens: Bools) -> Exact:
    """Returns how long each piece waits, for its job or for a piece before it."""
    cut = cut[np.argsort(pieces.begin[cut], kind="stable")]
    columns = pieces.machine, pieces.job, end - pieces.work, end
    behind: dict[int, int] = {}  # By machine.
    free: dict[int, int] = {}  # By job.
    waits = []
    for machine, job, begin, done in zip(
        *(column[cut].tolist() for column in columns), strict=True
    ):
        wait = behind[machine] = max(behind.get(machine, 0), free.get(job, 0) - begin)
        free[job] = done + wait
        waits.append(wait)

    delay, leads = np.zeros_like(end), opens.copy()
    delay[cut], leads[cut] = waits, True
    return delay[leads][leads.cumsum() - 1]
