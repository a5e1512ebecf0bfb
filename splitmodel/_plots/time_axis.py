"""Dates along an axis of working time, on which pauses take no room."""

from datetime import datetime, timedelta
from typing import NamedTuple

from splitmodel._problem import WEEKDAYS, Calendar, Instance
from splitmodel._problem.wording import with_unit

MAX_TICKS = 3000  # Of one step.
STEPS = (
    *(timedelta(weeks=weeks) for weeks in (520, 52, 13, 4, 2, 1)),
    *(timedelta(hours=hours) for hours in (48, 24, 12, 6, 3, 2, 1)),
    *(timedelta(minutes=minutes) for minutes in (30, 15, 5, 1)),
)


class Tick(NamedTuple):
    time: float
    clock: str
    day: str


def axis_label(instance: Instance, dated: bool) -> str:
    calendar = instance._origin.calendar
    if calendar is None or not dated:
        return with_unit("time", instance)
    pauses = ", without the pauses between shifts" if calendar.shifts else ""
    return f"time from {calendar.text(calendar.start)}{pauses}"


def date_ticks(calendar: Calendar | None, until: float) -> list[list[Tick]]:
    """Returns the ticks for ever finer steps, or none if there are no dates."""
    if calendar is None or (end := calendar.clock(until)) > datetime.max - STEPS[0]:
        return []

    start = calendar.start
    monday = datetime(start.year, start.month, start.day) - timedelta(start.weekday())
    by_step = []
    for step in STEPS:
        counts = range((start - monday) // step, (end - monday) // step + 1)
        if len(counts) > MAX_TICKS:
            break
        times = {max(calendar.working_time(monday + k * step), 0) for k in counts}
        by_step.append([_tick(calendar, time) for time in sorted(times)])
    return by_step


def _tick(calendar: Calendar, time: float) -> Tick:
    moment = calendar.clock(time, starting=True)
    day = f"{WEEKDAYS[moment.weekday()][:3]} {moment.date()}"
    return Tick(time, f"{moment:%H:%M}", day)
