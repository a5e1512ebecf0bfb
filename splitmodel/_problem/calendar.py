"""Dates and clock times, to and from the working time that the solvers see."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from splitmodel._support import InputError

UNITS = {
    "seconds": timedelta(seconds=1),
    "minutes": timedelta(minutes=1),
    "hours": timedelta(hours=1),
    "days": timedelta(days=1),
    "weeks": timedelta(weeks=1),
}
WEEKDAYS = (
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
)
_NOTHING = timedelta(0)
_MINUTE, _DAY, _WEEK = UNITS["minutes"], UNITS["days"], UNITS["weeks"]


class Shift(NamedTuple):
    """Work on a date, or on a weekday with Monday as 0.

    ``start`` and ``end`` count from that day's midnight, so a night shift ends after
    more than 24 hours. The shifts of a date replace those of its weekday, and one of
    no length makes the date a holiday.
    """

    day: int | date
    start: timedelta
    end: timedelta

    @property
    def day_name(self) -> str:
        return WEEKDAYS[self.day] if isinstance(self.day, int) else self.day.isoformat()

    @property
    def hours(self) -> tuple[str, str]:
        """The start and the end, as in ``22:00`` and ``30:00`` for a night shift."""
        return _hours_and_minutes(self.start), _hours_and_minutes(self.end)


@dataclass(frozen=True)
class Calendar:
    """When time 0 is, how long a unit of time is, and when all machines work.

    Time runs round the clock without shifts, before the start, and after ``runs_out``.
    Clock times are local and have no zone: a change to summer time is not seen.
    """

    start: datetime
    unit: str = "hours"
    shifts: tuple[Shift, ...] = ()

    def __post_init__(self) -> None:
        for shift in self.shifts:
            if not _NOTHING <= shift.start <= shift.end <= shift.start + _DAY:
                raise InputError("A shift must last between 0 and 24 hours.")

    def working_time(self, moment: datetime) -> float:
        """Returns the units of working time from the start until a moment."""
        if moment <= self.start:
            return (moment - self.start) / UNITS[self.unit]

        first, week = self._first_days, self._usual_week
        worked = first.worked_until(moment)
        if moment > self._usual_from:
            weeks, rest = divmod(moment - self._usual_from, _WEEK)
            worked += weeks * week.total + week.worked_until(self._usual_from + rest)
        return worked / UNITS[self.unit]

    def clock(self, time: float, *, starting: bool = False) -> datetime:
        """Returns the moment of a working time, to the second.

        Where work pauses, that is when it stops, or with ``starting`` when it resumes.
        """
        try:
            seconds = round(time * UNITS[self.unit].total_seconds())
            return self._moment(timedelta(seconds=seconds), starting)
        except OverflowError:
            return datetime.max if time > 0 else datetime.min

    @property
    def shows_seconds(self) -> bool:
        return UNITS[self.unit] < _MINUTE

    def rounded(self, moment: datetime) -> datetime:
        """Returns a moment for people: to the minute, unless the unit is finer."""
        if self.shows_seconds or moment > datetime.max - _MINUTE:
            return moment
        return (moment + _MINUTE / 2).replace(second=0, microsecond=0)

    def text(self, moment: datetime) -> str:
        """Returns a moment as in ``Mon 2027-03-08 07:00``, whatever the locale."""
        moment = self.rounded(moment)
        precision = "seconds" if self.shows_seconds else "minutes"
        return f"{WEEKDAYS[moment.weekday()][:3]} {moment.isoformat(' ', precision)}"

    @cached_property
    def runs_out(self) -> datetime | None:
        """When the last shift ends, if there are shifts and none comes weekly."""
        weekly = (s for s in self.shifts if isinstance(s.day, int))
        if not self.shifts or any(s.end > s.start for s in weekly):
            return None
        if all(s.end == s.start for s in self.shifts):
            return None  # Only holidays: all other days are worked in full.
        ends = (
            _midnight(s.day) + s.end
            for s in self.shifts
            if isinstance(s.day, date) and s.end > s.start
        )
        return max([self.start, *ends])

    def _moment(self, worked: timedelta, starting: bool) -> datetime:
        if worked < _NOTHING:
            return self.start + worked

        starting = starting or not worked
        first, week = self._first_days, self._usual_week
        if worked < first.total or (worked == first.total and not starting):
            return first.moment(worked, starting)

        weeks, rest = divmod(worked - first.total, week.total)
        if not rest and not starting:
            weeks, rest = weeks - 1, week.total
        return week.moment(rest, starting) + weeks * _WEEK

    @cached_property
    def _usual_from(self) -> datetime:
        """A moment after which all weeks are alike."""
        dates = [_midnight(s.day) for s in self.shifts if isinstance(s.day, date)]
        return self.runs_out or max([self.start, *dates]) + 3 * _DAY

    @cached_property
    def _first_days(self) -> "_Periods":
        return self._periods(self.start, self._usual_from)

    @cached_property
    def _usual_week(self) -> "_Periods":
        if self.runs_out:
            return _Periods([(self.runs_out, self.runs_out + _WEEK)])
        return self._periods(self._usual_from, self._usual_from + _WEEK)

    def _periods(self, since: datetime, until: datetime) -> "_Periods":
        by_day = defaultdict(list)
        for shift in sorted(self.shifts, key=lambda shift: shift.start):
            by_day[shift.day].append((shift.start, shift.end))
        any_hours = any(shift.end > shift.start for shift in self.shifts)
        otherwise = [] if any_hours else [(_NOTHING, _DAY)]

        periods: list[tuple[datetime, datetime]] = []
        for offset in range(-1, (until - since).days + 2):
            day = since.date() + offset * _DAY
            for start, end in by_day.get(day) or by_day.get(day.weekday(), otherwise):
                covered = periods[-1][1] if periods else since
                begins = max(_midnight(day) + start, covered)
                ends = min(_midnight(day) + end, until)
                if begins < ends:
                    periods.append((begins, ends))
        return _Periods(periods)


class _Periods:
    """Disjoint periods of work, in the order of time."""

    def __init__(self, periods: list[tuple[datetime, datetime]]) -> None:
        self.starts = [start for start, _ in periods]
        lengths = (end - start for start, end in periods)
        self.worked_before = list(accumulate(lengths, initial=_NOTHING))
        self.total = self.worked_before[-1]

    def worked_until(self, moment: datetime) -> timedelta:
        k = bisect_right(self.starts, moment) - 1
        if k < 0:
            return _NOTHING
        without_pause = self.worked_before[k] + (moment - self.starts[k])
        return min(without_pause, self.worked_before[k + 1])

    def moment(self, worked: timedelta, starting: bool) -> datetime:
        search = bisect_right if starting else bisect_left
        k = search(self.worked_before, worked) - 1
        return self.starts[k] + (worked - self.worked_before[k])


def _hours_and_minutes(since_midnight: timedelta) -> str:
    minutes, seconds = divmod(round(since_midnight.total_seconds()), 60)
    text = "{:02}:{:02}".format(*divmod(minutes, 60))
    return f"{text}:{seconds:02}" if seconds else text


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time())
