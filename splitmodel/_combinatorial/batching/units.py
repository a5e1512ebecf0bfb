"""An instance in whole units of time, and the way back to a schedule."""

from fractions import Fraction

import numpy as np

from splitmodel._combinatorial.batching import integers
from splitmodel._combinatorial.batching.batches import Batches
from splitmodel._combinatorial.batching.integers import Whole, changes
from splitmodel._combinatorial.batching.wrapping import Placement
from splitmodel._problem import Floats, Instance, Ints, Schedule, frozen


class WholeUnits:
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

        floats = np.concatenate([work[self._jobs], self._setup])
        times, self.unit = integers.to_integers(floats)
        self.batches = Batches(
            machines=instance.num_machines,
            job=np.arange(len(jobs)),
            work=times[: len(jobs)],
            family=opens.cumsum() - 1,
            setup=times[len(jobs) :],
        )

    def schedule(self, batches: Batches, pieces: Placement, unit: Fraction) -> Schedule:
        """Returns the schedule for pieces, in order of machine, of scaled batches."""
        family = batches.family[pieces.job]
        set_up = changes(pieces.machine) | changes(family)
        length = pieces.work.copy()
        length[set_up] += batches.setup[family[set_up]]

        cut = np.flatnonzero(pieces.work < batches.work[pieces.job])
        fraction = np.ones(len(length))
        fraction[cut] = pieces.work[cut] / batches.work[pieces.job[cut]]
        in_turn = cut[:0] if self._instance.mode == "split" else cut
        start, end = _earliest_times(pieces, length, in_turn, unit)

        job, setup = self._jobs[pieces.job], np.where(set_up, self._setup[family], 0)
        columns = [pieces.machine, job, fraction, start, setup, end, pieces.copies]
        if len(self._instant):
            instant = np.broadcast_arrays(0, self._instant, 1, 0, 0, 0, 1)
            columns = list(map(np.concatenate, zip(instant, columns, strict=True)))
        return Schedule(self._instance, *map(frozen, columns))


def _earliest_times(
    pieces: Placement, length: Whole, in_turn: Ints, unit: Fraction
) -> tuple[Floats, Floats]:
    """Returns the start and end of pieces that come sorted by machine.

    ``length`` includes their setups. Each runs as early as it can, where those at the
    positions ``in_turn`` wait for their job's pieces on higher machines. So none ends
    later than in the paper's schedule, which has the same order and more idle time.
    """
    first = np.flatnonzero(changes(pieces.machine))
    exact = integers.running_sums(length, first)

    waiting, idle = _waits(pieces, exact, in_turn)
    if len(waiting):
        waited = np.zeros_like(exact)
        waited[waiting] = idle
        exact += integers.running_sums(waited, first)

    end = integers.to_times(exact, unit)
    start = np.roll(end, 1)
    start[first] = 0
    start[waiting] = integers.to_times(exact[waiting] - length[waiting], unit)
    return start, end


def _waits(pieces: Placement, end: Whole, in_turn: Ints) -> tuple[list[int], list[int]]:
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
