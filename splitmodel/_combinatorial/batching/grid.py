"""An instance in whole units of time, and the way back to a schedule."""

from fractions import Fraction

import numpy as np

from splitmodel._combinatorial.batching.batches import Batches
from splitmodel._combinatorial.batching.integers import changes, to_integers
from splitmodel._combinatorial.batching.timing import earliest_times
from splitmodel._combinatorial.batching.wrapping import Pieces
from splitmodel._problem import Instance, Schedule, frozen


class Grid:
    """The ``batches`` of an instance in which some job takes time, and their ``unit``.

    A job without a family is a family of one. A job with neither work nor setup is
    left out, and runs at time 0.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance, n = instance, instance.num_jobs
        work, setup = instance.processing[0], instance.setup[0]
        takes_time = (work > 0) | (setup > 0)
        self._instant = np.flatnonzero(~takes_time)

        jobs = np.flatnonzero(takes_time)
        label = instance.family[jobs]
        label = np.where(label < 0, len(instance.families) + jobs, label)
        label, self._jobs = np.divmod(np.sort(label * n + jobs), n)  # A quick argsort.
        opens = changes(label)
        self._setup = setup[self._jobs[opens]]

        times, self.unit = to_integers(np.concatenate([work[self._jobs], self._setup]))
        self.batches = Batches(
            machines=instance.num_machines,
            job=np.arange(len(jobs)),
            work=times[: len(jobs)],
            family=opens.cumsum() - 1,
            setup=times[len(jobs) :],
        )

    def schedule(self, batches: Batches, pieces: Pieces, unit: Fraction) -> Schedule:
        """Returns the schedule for pieces, in order of machine, of scaled batches."""
        family = batches.family[pieces.job]
        set_up = changes(pieces.machine) | changes(family)
        length = pieces.work.copy()
        length[set_up] += batches.setup[family[set_up]]

        cut = np.flatnonzero(pieces.work < batches.work[pieces.job])
        fraction = np.ones(len(length))
        fraction[cut] = pieces.work[cut] / batches.work[pieces.job[cut]]
        in_turn = cut[:0] if self._instance.mode == "split" else cut
        start, end = earliest_times(pieces, length, in_turn, unit)

        job, setup = self._jobs[pieces.job], np.where(set_up, self._setup[family], 0)
        columns = [pieces.machine, job, fraction, start, setup, end, pieces.copies]
        if len(self._instant):
            instant = np.broadcast_arrays(0, self._instant, 1, 0, 0, 0, 1)
            columns = list(map(np.concatenate, zip(instant, columns, strict=True)))
        return Schedule(self._instance, *map(frozen, columns))
