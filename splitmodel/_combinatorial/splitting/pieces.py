"""Building a schedule job by job, a run of equal machines at a time."""

from array import array

import numpy as np

from splitmodel._problem import Instance, Ints, Schedule
from splitmodel._support import InputError

MAX_PIECES = 10**7  # More would take gigabytes to hold and verify.


def shortest_first(instance: Instance) -> Ints:
    return np.argsort(instance.processing[0], kind="stable")


class ScheduleBuilder:
    """A growing schedule on identical machines, in which each piece has a setup."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._rows = array("d")  # Floats hold every machine's position exactly.
        self._room = max(MAX_PIECES, 4 * instance.num_jobs)

    def add(
        self, job: int, first: int, copies: int, share: float, start: float, end: float
    ) -> None:
        """Puts a piece on each of ``copies`` machines, from the ``first`` on."""
        self._rows.extend((job, first, copies, share, start, end))
        self._room -= 1
        if self._room < 0:
            raise InputError(
                f"The schedule has more than {len(self._rows) // 6 - 1:,} distinct "
                "pieces, too many to hold. Schedule fewer jobs at a time, or choose "
                "another method."
            )

    def schedule(self) -> Schedule:
        rows = np.frombuffer(self._rows).reshape(-1, 6)
        rows = rows[np.argsort(rows[:, 1], kind="stable")]
        job, first, copies = rows[:, :3].T.astype(np.int64)
        fraction, start, end = rows[:, 3:].T
        setup = self._instance.setup[0, job]
        return Schedule(self._instance, first, job, fraction, start, setup, end, copies)
