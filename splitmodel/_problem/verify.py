"""The verifier. It reads only raw data, and shares no logic with any algorithm."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from splitmodel._problem.arrays import Bools, Floats, Ints
from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule

# Rounding errors allowed, relative to an amount and to a reading of the clock.
AMOUNT_TOLERANCE = 1e-9
CLOCK_TOLERANCE = 1e-12
LOT_TOLERANCE = 1e-13  # Of a job's quantity, so that no unit is lost among a billion.
# How far a whole run of pieces may fall behind its stated times, relative to the clock.
# It admits numbers that a spreadsheet has cut to 15 digits.
DELAY_TOLERANCE = 2e-14
# Stating a piece's end may round once. That is excused up to this share of its length.
ROUNDING_SHARE = 1e-3


def verify(instance: Instance, schedule: Schedule) -> list[str]:
    """Checks a schedule against an instance's rules.

    Parameters
    ----------
    instance, schedule
        The instance need not be the schedule's own, if its jobs and machines match.

    Returns
    -------
    list of str
        The violations. It is empty exactly when the schedule is feasible.

    Examples
    --------
    >>> instance = sm.Instance([[1, 2]])
    >>> sm.verify(instance, sm.Schedule.from_sequence(instance, [0], [0]))
    ["The fractions of job 'J2' sum to 0, not to 1."]
    """
    check = _Check(instance, schedule)
    if unreadable := list(check.positions()) or list(check.numbers()):
        return unreadable
    found = [*check.pieces(), *check.jobs(), *check.lots(), *check.machines()]
    return found or [*check.delays()]


class _Check:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance = instance
        self.schedule = schedule

    @cached_property
    def _in_turn(self) -> tuple[Ints, Ints]:
        """Lists (piece, lane) pairs, by lane and then by time."""
        piece, lane = self._lanes()
        in_turn = _order(lane, (self.schedule.start + self.schedule.end)[piece])
        return piece[in_turn], lane[in_turn]

    def positions(self) -> Iterator[str]:
        s, m, n = self.schedule, self.instance.num_machines, self.instance.num_jobs
        for k in np.flatnonzero((s.job < 0) | (s.job >= n)):
            yield f"Piece {k + 1} belongs to no job of the instance."
        fits = (s.machine >= 0) & (s.copies >= 1) & (s.copies <= m - s.machine)
        for k in np.flatnonzero(~fits):
            yield f"Piece {k + 1} stands on a machine that the instance does not have."
        if not self.instance.identical:
            for k in np.flatnonzero(s.copies > 1):
                yield f"Piece {k + 1} has copies, but the machines are not identical."

    def numbers(self) -> Iterator[str]:
        for name in ("fraction", "start", "setup", "end"):
            column = getattr(self.schedule, name)
            for k in np.flatnonzero(~((column >= 0) & (column < 1e200))):
                yield f"{self._name(k)} has {name} {column[k]:g}."

    def pieces(self) -> Iterator[str]:
        s = self.schedule
        processing = self.instance.processing[s.machine, s.job]
        release = self.instance.release[s.machine, s.job]
        barred = np.isinf(processing)
        for k in np.flatnonzero(barred):
            yield f"{self._name(k)} uses a barred pair."

        length = s.setup + s.fraction * np.where(barred, 0, processing)
        slack = AMOUNT_TOLERANCE * length + CLOCK_TOLERANCE * s.end
        for k in np.flatnonzero(~barred & (abs(s.end - s.start - length) > slack)):
            yield (
                f"{self._name(k)} lasts {s.end[k] - s.start[k]:.12g}, but its setup "
                f"and work take {length[k]:.12g}."
            )
        for k in np.flatnonzero(~barred & _before(s.start, release)):
            yield (
                f"{self._name(k)} starts at {s.start[k]:.12g}, before its release "
                f"date {release[k]:.12g}."
            )

    def jobs(self) -> Iterator[str]:
        s, names = self.schedule, self.instance.jobs
        done = np.bincount(s.job, s.fraction * s.copies, len(names))
        for j in np.flatnonzero(abs(done - 1) > AMOUNT_TOLERANCE).tolist():
            yield f"The fractions of job {names[j]!r} sum to {done[j]:.12g}, not to 1."

        if self.instance.mode == "nonpreemptive":
            count = np.bincount(s.job, s.copies, len(names))
            for j in np.flatnonzero(count > 1).tolist():
                yield (
                    f"Job {names[j]!r} has {count[j]:.0f} pieces, but nonpreemptive "
                    "mode allows one."
                )
        if self.instance.mode == "preemptive":
            yield from self._parallel_work()

    def lots(self) -> Iterator[str]:
        s, instance, names = self.schedule, self.instance, self.instance.jobs
        if not instance.has_lots:
            return

        whole = np.where(np.isfinite(instance.quantity), instance.quantity, 0)[s.job]
        amount, lot, least = (
            s.fraction * whole,
            instance.lot[s.job],
            instance.min_lot[s.job],
        )
        slack = LOT_TOLERANCE * whole
        for k in np.flatnonzero(amount + slack < np.minimum(least, whole)):
            yield (
                f"{self._name(k)} has the quantity {amount[k]:.12g}, but the least "
                f"piece is {least[k]:.12g}."
            )

        count = np.round(np.divide(amount, lot, out=np.zeros(len(s)), where=lot > 0))
        odd = (lot > 0) & (abs(amount - count * lot) > slack)
        odd_pieces = np.bincount(s.job, odd * s.copies, len(names))
        for j in np.flatnonzero(odd_pieces > 1).tolist():
            yield (
                f"Job {names[j]!r} has {odd_pieces[j]:.0f} pieces that are no multiple "
                f"of its lot {instance.lot[j]:.12g}, but may have one."
            )

        used, reached = np.zeros(len(names), dtype=int), np.zeros(len(names), dtype=int)
        limited = np.flatnonzero(np.isfinite(instance.max_machines[s.job]))
        for k in limited[np.argsort(s.machine[limited])]:
            j, stop = s.job[k], s.machine[k] + s.copies[k]
            used[j] += max(0, stop - max(reached[j], s.machine[k]))
            reached[j] = max(reached[j], stop)
        for j in np.flatnonzero(used > instance.max_machines).tolist():
            yield (
                f"Job {names[j]!r} is on {used[j]} machines, but may be on "
                f"{instance.max_machines[j]:.0f}."
            )

    def _parallel_work(self) -> Iterator[str]:
        s = self.schedule
        begin = s.start + s.setup
        working = np.flatnonzero(_before(begin, s.end))
        for k in working[s.copies[working] > 1]:
            yield f"{self._name(k)} runs beside its copies, in preemptive mode."

        working = working[np.bincount(s.job[working])[s.job[working]] > 1]
        piece = working[_order(s.job[working], begin[working])]
        for a, b in _overlaps(piece, s.job[piece], begin, s.end):
            yield (
                f"{self._name(b)} works from {begin[b]:.12g}, while the same job runs "
                f"on machine {self._machine(a)!r} until {s.end[a]:.12g}. Preemptive "
                "mode forbids that."
            )

    def machines(self) -> Iterator[str]:
        s, family = self.schedule, self.instance.family
        piece, lane = self._in_turn
        for a, b in dict.fromkeys(_overlaps(piece, lane, s.start, s.end)):
            yield (
                f"{self._name(b)} starts at {s.start[b]:.12g}, while job "
                f"{self.instance.jobs[s.job[a]]!r} holds the machine until "
                f"{s.end[a]:.12g}."
            )

        job = s.job[piece]
        kin = family[job]
        alike = (job[1:] == job[:-1]) | ((kin[1:] == kin[:-1]) & (kin[1:] >= 0))
        prepared = np.zeros(len(piece), dtype=bool)
        prepared[1:] = alike & (lane[1:] == lane[:-1])

        needed = self.instance.setup[s.machine, s.job]
        short = np.isfinite(needed) & (s.setup < needed * (1 - AMOUNT_TOLERANCE))
        for k in np.unique(piece[short[piece] & ~prepared]):
            yield (
                f"{self._name(k)} has setup {s.setup[k]:.12g}, but needs "
                f"{needed[k]:.12g}."
            )

    def delays(self) -> Iterator[str]:
        """Finds errors that are each within the tolerance, but add up."""
        s = self.schedule
        work = s.fraction * self.instance.processing[s.machine, s.job]
        early = np.maximum(self.instance.release[s.machine, s.job] - s.start, 0)
        piece, lane = self._in_turn
        for k, delay in _delays(piece, lane, s.start, s.end, s.setup + work, early):
            yield (
                f"{self._name(k)} cannot end at {s.end[k]:.17g}: its release date and "
                f"the pieces up to it on that machine need {delay:.6g} more."
            )

        if self.instance.mode != "preemptive":
            return
        begin, piece = s.start + s.setup, np.flatnonzero(work > 0)
        piece = piece[_order(s.job[piece], (begin + s.end)[piece])]
        in_all = work * s.copies
        for k, delay in _delays(piece, s.job[piece], begin, s.end, in_all, early):
            beside = "its copies" if s.copies[k] > 1 else "its other pieces"
            yield (
                f"{self._name(k)} runs beside {beside}, in preemptive mode: one at a "
                f"time they need {delay:.6g} more."
            )

    def _lanes(self) -> tuple[Ints, Ints]:
        """Lists (piece, lane) pairs. A lane is a run of machines with equal pieces."""
        s = self.schedule
        if (s.copies == 1).all():
            return np.arange(len(s)), s.machine

        borders = np.unique([s.machine, s.machine + s.copies])
        first = np.searchsorted(borders, s.machine)
        width = np.searchsorted(borders, s.machine + s.copies) - first
        piece = np.repeat(np.arange(len(s)), width)
        step = np.arange(len(piece)) - np.repeat(width.cumsum() - width, width)
        return piece, first[piece] + step

    def _machine(self, piece: int | np.integer) -> str:
        return self.instance.machines[self.schedule.machine[piece]]

    def _name(self, piece: int | np.integer) -> str:
        job = self.instance.jobs[self.schedule.job[piece]]
        return f"Job {job!r} on machine {self._machine(piece)!r}"


def _before(early: Floats, late: Floats) -> Bools:
    return early < late * (1 - CLOCK_TOLERANCE)


def _order(group: Ints, time: Floats) -> Ints:
    """Sorts by group and then by time, keeping the order of ties."""
    order = np.argsort(group, kind="stable")
    step, ordered = np.diff(group[order]), time[order]
    if ((step > 0) | (ordered[1:] >= ordered[:-1])).all():
        return order
    return np.lexsort((time, group))


def _overlaps(
    piece: Ints, group: Ints, start: Floats, end: Floats
) -> Iterator[tuple[int, int]]:
    """Pairs each piece that starts too early with the one that is in its way.

    The pieces come sorted by group, and within a group by time.
    """
    clash = (group[1:] == group[:-1]) & _before(start[piece[1:]], end[piece[:-1]])
    for crowded in np.unique(group[1:][clash]):
        low, high = np.searchsorted(group, [crowded, crowded + 1])
        latest, *others = sorted(piece[low:high].tolist(), key=lambda k: start[k])
        for k in others:
            if _before(start[k], end[latest]):
                yield latest, k
            if end[k] >= end[latest]:
                latest = k


def _delays(
    piece: Ints, group: Ints, start: Floats, end: Floats, length: Floats, early: Floats
) -> Iterator[tuple[int, float]]:
    """Replays each group, and yields its first late piece with the delay.

    The pieces come sorted by group, and within a group by time. Each waits for the one
    before it, and for the time ``early`` by which it precedes its release date.
    """
    start, end, length, early = start[piece], end[piece], length[piece], early[piece]
    rounding = np.minimum(np.spacing(end) / 2, ROUNDING_SHARE * length)
    lacking = length * (1 - AMOUNT_TOLERANCE) - rounding - (end - start)
    follows = np.diff(group, prepend=-1) == 0
    overlap = np.where(follows, np.roll(end, 1) - start, -np.inf)

    for late in np.unique(group[np.maximum(overlap, early) + lacking > 0]):
        delay = 0.0
        for k in range(*np.searchsorted(group, [late, late + 1])):
            delay = max(0.0, max(delay + overlap[k], early[k]) + lacking[k])
            if delay > DELAY_TOLERANCE * end[k]:
                yield piece[k], delay
                break
