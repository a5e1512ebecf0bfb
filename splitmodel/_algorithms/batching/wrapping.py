"""Batch wrapping (Deppert and Jansen 2019, Appendix A.1).

Batches are laid end to end, and that line is cut to fit gaps on the machines. A family
that a cut interrupts is set up again below the next gap. A job no longer than the gaps
never runs beside itself, if they all end at the same time.
"""

from typing import Any, NamedTuple

import numpy as np

from splitmodel._algorithms.batching.batches import Batches
from splitmodel._algorithms.batching.integers import Exact
from splitmodel._problem.arrays import Ints


class Pieces(NamedTuple):
    """Work on machines. Each machine runs its pieces in the order listed.

    Setups follow from that order. ``begin`` is when the work is planned to begin,
    which matters only as the order among the pieces of jobs that are cut.
    """

    machine: Ints
    job: Ints
    work: Exact
    begin: Exact
    copies: Ints


class Gaps(NamedTuple):
    """A wrap template: runs of ``copies`` machines, each free from ``low`` on."""

    machine: Ints
    copies: Ints
    low: Exact

    @classmethod
    def of(cls, batches: Batches, *runs: tuple[Any, Any, Any]) -> "Gaps":
        """Joins runs (machine, copies, low), whose entries are numbers or arrays."""
        kinds = np.int64, np.int64, batches.work.dtype
        columns = [
            np.broadcast_arrays(*map(np.atleast_1d, map(np.asarray, run, kinds)))
            for run in runs
        ]
        machine, copies, low = map(np.concatenate, zip(*columns, strict=True))
        return cls(machine[copies > 0], copies[copies > 0], low[copies > 0])


def joined(*parts: Pieces) -> Pieces:
    """Puts each part on top of those before it."""
    return Pieces(*map(np.concatenate, zip(*parts, strict=True)))


def uncut(batches: Batches, machine: Ints) -> Pieces:
    """Gives each job one piece, on its machine."""
    begin, copies = np.zeros_like(batches.work), np.ones_like(machine)
    return Pieces(machine, batches.job, batches.work, begin, copies)


def wrap(batches: Batches, gaps: Gaps, top: int) -> Pieces:
    """Wraps all batches into gaps that end at ``top``, and together hold their load."""
    height = top - gaps.low
    length = gaps.copies * height
    border = length.cumsum()
    end = batches.ends_in_sequence()
    begin = end - batches.work

    last = np.searchsorted(border, end)
    first = np.minimum(last, np.searchsorted(border, begin, side="right"))
    item, step = _repeated(last - first + 1)
    run = first[item] + step
    origin = (border - length)[run]
    begin = np.maximum(begin[item] - origin, 0)
    end = np.minimum(end[item] - origin, length[run])

    part, gap, work, begin, copies = _cut(begin, end, height[run], gaps.copies[run])
    run, job = run[part], batches.job[item[part]]
    return Pieces(gaps.machine[run] + gap, job, work, gaps.low[run] + begin, copies)


def wrap_apart(batches: Batches, counts: Ints, height: int) -> Pieces:
    """Wraps each family onto its own ``counts`` machines, from the first machine on.

    Each takes a setup and ``height`` of work. The last of a family takes what is left.
    """
    end = batches.ends_in_family()
    heights, count = np.full_like(end, height), counts[batches.family]
    part, gap, work, begin, copies = _cut(end - batches.work, end, heights, count)
    family = batches.family[part]
    machine = (counts.cumsum() - counts)[family] + gap
    begin = batches.setup[family] + begin
    return Pieces(machine, batches.job[part], work, begin, copies)


def wrap_uncut(batches: Batches, room: Exact) -> Pieces:
    """Wraps into each machine's ``room``, and moves a job to the machine where it ends.

    A machine then exceeds its room by at most one job and its setup.
    """
    return uncut(batches, np.searchsorted(room.cumsum(), batches.ends_in_sequence()))


def _cut(
    begin: Exact, end: Exact, height: Exact, count: Ints
) -> tuple[Ints, Ints, Exact, Exact, Ints]:
    """Cuts each interval at the first ``count`` - 1 multiples of its ``height``.

    Returns for each piece its interval, its gap, its length, its place in the gap and
    its copies. An interval gives at most three: a head, equal full gaps, and a tail.
    """
    last = np.clip(((end - 1) // height).astype(np.int64), 0, count - 1)
    first = np.minimum((begin // height).astype(np.int64), last)
    part, step = _repeated(np.minimum(last - first + 1, 3))
    first, last, height = first[part], last[part], height[part]

    gap = np.where(step == 2, last, first + step)
    copies = np.where((first < gap) & (gap < last), last - first - 1, 1)
    floor = gap * height
    low = np.where(step == 0, begin[part] - floor, 0)
    high = np.where(gap == last, end[part] - floor, height)
    return part, gap, high - low, low, copies


def _repeated(counts: Ints) -> tuple[Ints, Ints]:
    """Lists the pairs (k, step) with 0 ≤ step < counts[k]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
