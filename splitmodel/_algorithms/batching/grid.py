"""An instance in whole units of time, and the way back to a schedule."""

from fractions import Fraction

import numpy as np

from splitmodel._algorithms.batching.batches import Batches
from splitmodel._algorithms.batching.integers import to_integers, to_times
from splitmodel._algorithms.batching.timing import earliest_times
from splitmodel._algorithms.batching.wrapping import Pieces
from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule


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
        opens = np.diff(label, prepend=-1) > 0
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
        """Returns the schedule for pieces of the batches, scaled to a finer unit."""
        by_machine = np.argsort(pieces.machine, kind="stable")
        pieces = Pieces(*(column[by_machine] for column in pieces))
        parallel = self._instance.mode == "split"
        set_up, start, end = earliest_times(batches, pieces, parallel)

        whole, fraction = batches.work[pieces.job], np.ones(len(end))
        cut = pieces.work < whole
        fraction[cut] = pieces.work[cut] / whole[cut]
        columns = [
            pieces.machine,
            self._jobs[pieces.job],
            fraction,
            to_times(start, unit),
            np.where(set_up, self._setup[batches.family[pieces.job]], 0),
            to_times(end, unit),
            pieces.copies,
        ]
        if len(self._instant):
            instant = np.broadcast_arrays(0, self._instant, 1, 0, 0, 0, 1)
            columns = list(map(np.concatenate, zip(instant, columns, strict=True)))
        return Schedule(self._instance, *columns)
