"""Batch wrapping (Deppert and Jansen 2019, Appendix A.1).

Batches are laid end to end, and that line is cut to fit gaps on the machines. A family
that a cut interrupts is set up again below the next gap. A job no longer than the gaps
never runs beside itself: its tail opens one gap before its head closes the last.
"""

from typing import Any, NamedTuple

import numpy as np

from splitmodel._combinatorial.batching.batches import Batches
from splitmodel._combinatorial.batching.integers import Whole, changes
from splitmodel._problem import Ints


class Placement(NamedTuple):
    """Work on machines. Each machine runs its pieces in the order listed.

    Setups and times follow from that order. In preemptive mode, of two pieces of one
    job the piece on the higher machine runs first.
    """

    machine: Ints
    job: Ints
    work: Whole
    copies: Ints

    def by_machine(self) -> "Placement":
        order = np.argsort(self.machine, kind="stable")
        return Placement(*(column[order] for column in self))


class Gaps(NamedTuple):
    """A wrap template: runs of ``copies`` machines with ``height`` free on each."""

    machine: Ints
    copies: Ints
    height: Whole

    @classmethod
    def of(cls, batches: Batches, *runs: tuple[Any, Any, Any]) -> "Gaps":
        """Joins runs (machine, copies, height), whose entries are numbers or arrays."""
        kinds = np.dtype(np.int64), np.dtype(np.int64), batches.work.dtype
        arrays = (map(np.atleast_1d, map(np.array, run, kinds)) for run in runs)
        columns = [np.broadcast_arrays(*run) for run in arrays]
        machine, copies, height = map(np.concatenate, zip(*columns, strict=True))
        return cls(machine[copies > 0], copies[copies > 0], height[copies > 0])


def joined(*parts: Placement) -> Placement:
    """Puts each part on top of those before it."""
    return Placement(*map(np.concatenate, zip(*parts, strict=True)))


def uncut(batches: Batches, machine: Ints) -> Placement:
    """Gives each job one piece, on its machine."""
    return Placement(machine, batches.job, batches.work, np.ones_like(machine))


def wrap(batches: Batches, gaps: Gaps) -> Placement:
    """Wraps all batches into gaps that together hold their load."""
    return _cut(gaps, *_parts(batches, gaps.copies * gaps.height))


def wrap_apart(batches: Batches, counts: Ints, height: int) -> Placement:
    """Wraps each family onto its own ``counts`` machines, from the first machine on.

    Each takes a setup and ``height`` of work. The last of a family takes what is left.
    """
    gaps = Gaps.of(batches, (counts.cumsum() - counts, counts, height))
    end = batches.ends_in_family()
    return _cut(gaps, batches.family, batches.job, batches.work, end)


def wrap_uncut(batches: Batches, room: Whole) -> Placement:
    """Wraps into each machine's ``room``, and moves a job to the machine where it ends.

    A machine then exceeds its room by at most one job and its setup.
    """
    return uncut(batches, _runs(room.cumsum(), batches.ends_in_sequence()))


def _parts(batches: Batches, lengths: Whole) -> tuple[Ints, Ints, Whole, Whole]:
    """Cuts the line of batches into runs of the given lengths.

    Returns for each part of a job its run, its job, its work and its end in the run.
    """
    border, end = lengths.cumsum(), batches.ends_in_sequence()
    run = _runs(border, end)
    opens = np.flatnonzero(changes(run))  # No other job can be cut.
    first = np.searchsorted(border, end[opens] - batches.work[opens], "right")
    earlier = np.maximum(run[opens] - first, 0)
    (run, job, work, end), cut, back = _repeat(
        (run, batches.job, batches.work, end), opens, earlier
    )
    run[cut] -= back
    end -= (border - lengths)[run]
    begin = np.maximum(end[cut] - work[cut], 0)
    end[cut] = np.minimum(end[cut], lengths[run[cut]])
    work[cut] = end[cut] - begin
    return run, job, work, end


def _cut(gaps: Gaps, run: Ints, job: Ints, work: Whole, end: Whole) -> Placement:
    """Cuts parts of jobs to the gaps of their runs.

    A part gives at most three pieces: a head, copies that fill a gap each, and a tail.
    """
    last = ((end - 1) // gaps.height[run]).astype(np.int64, copy=False)
    last.clip(0, (gaps.copies - 1)[run], out=last)
    machine = gaps.machine[run] + last
    opens = np.flatnonzero(changes(machine) & (last > 0))  # No other part can be cut.

    height = gaps.height[run[opens]]
    tail = end[opens] - last[opens] * height
    is_cut = work[opens] > tail
    opens, height, tail = opens[is_cut], height[is_cut], tail[is_cut]
    full = (work[opens] - tail - 1) // height
    head, full = work[opens] - tail - full * height, full.astype(np.int64)

    (machine, job, work), cut, back = _repeat(
        (machine, job, work), opens, 1 + (full > 0)
    )
    tails, copies = cut[back == 0], np.ones_like(machine)
    middles, heads = tails[full > 0] - 1, tails - 1 - (full > 0)
    work[heads], work[middles], work[tails] = head, height[full > 0], tail
    copies[middles] = full[full > 0]
    machine[middles] -= copies[middles]
    machine[heads] -= full + 1
    return Placement(machine, job, work, copies)


def _runs(borders: Whole, points: Whole) -> Ints:
    """Returns how many borders lie below each of the rising points."""
    beyond = np.searchsorted(points, borders, "right")
    return np.bincount(beyond, minlength=len(points) + 1)[:-1].cumsum()


def _repeat(
    columns: tuple[Whole, ...], rows: Ints, extra: Ints
) -> tuple[list[Whole], Ints, Ints]:
    """Repeats some rows of a table ``extra`` more times.

    Returns the new columns, the new positions of those rows and their repeats, and how
    many repeats follow each.
    """
    counts = np.ones(len(columns[0]), dtype=np.int64)
    counts[rows] += extra
    back = np.repeat((extra + 1).cumsum() - 1, extra + 1)
    back -= np.arange(len(back))
    positions = np.repeat(rows + extra.cumsum(), extra + 1) - back
    return [np.repeat(column, counts) for column in columns], positions, back
