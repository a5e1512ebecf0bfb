"""The keys of an instance's JSON that only reports use: its unit, dates and details."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._problem import UNITS, WEEKDAYS, Calendar, Origin, Shift
from splitmodel._support import InputError, unknown

TIME_KEYS = "unit", "start", "shifts"
DETAILS = "details"
DUE_AS_WRITTEN = "due_as_written"
YEARS = range(1900, 3000)

_SHIFT_KEYS = "day", "start", "end"

Entries = Sequence[tuple[str, dict[str, Any]]]  # Jobs or orders, with their names.


def origin_from(document: dict[str, Any], jobs: Entries, orders: Entries) -> Origin:
    unit = document.get("unit")
    if unit is not None and unit not in list(UNITS):
        raise unknown("unit", unit, UNITS)
    listed = syntax.as_list(document.get("shifts", []), "shifts")
    shifts = tuple(_shift(entry, f"Shift {k + 1}") for k, entry in enumerate(listed))

    calendar = None
    if document.get("start") is not None:
        unit = unit or "hours"
        calendar = Calendar(_moment(document["start"], "start"), unit, shifts)
    elif shifts:
        raise InputError('The instance has shifts, but no "start". Add it.')

    own_columns: dict[str, dict[str, str]] = {}
    for name, job in jobs:
        if DETAILS in job:
            what = f"Job {name!r}: {DETAILS}"
            for heading, cell in syntax.as_object(job[DETAILS], what).items():
                own_columns.setdefault(heading, {})[name] = syntax.as_name(cell, what)
    written = _as_written("Job", jobs), _as_written("Order", orders)
    return Origin(unit, calendar, own_columns, *written)


def _as_written(kind: str, entries: Entries) -> dict[str, datetime]:
    found = {}
    for name, entry in entries:
        if DUE_AS_WRITTEN in entry:
            what = f"{kind} {name!r}"
            syntax.required(entry, "due", what)
            found[name] = _moment(entry[DUE_AS_WRITTEN], f"{what}: {DUE_AS_WRITTEN}")
    return found


def _moment(value: object, what: str) -> datetime:
    with suppress(ValueError):
        moment = datetime.fromisoformat(value if isinstance(value, str) else "")
        if moment.tzinfo is None and moment.year in YEARS:
            return moment
    raise InputError(
        f'{what} is {value!r:.40}. Give a local time such as "2027-03-01 06:00".'
    )


def _shift(entry: object, what: str) -> Shift:
    members = syntax.as_object(entry, what, _SHIFT_KEYS)
    day, start, end = (syntax.required(members, key, what) for key in _SHIFT_KEYS)
    start, end = _hours(start, f"{what}: start"), _hours(end, f"{what}: end")
    overnight = UNITS["days"] if end < start else timedelta(0)
    return Shift(_day(day, f"{what}: day"), start, end + overnight)


def _day(value: object, what: str) -> int | date:
    if value in WEEKDAYS:
        return WEEKDAYS.index(value)
    with suppress(ValueError):
        if (day := date.fromisoformat(str(value))).year in YEARS:
            return day
    raise InputError(
        f'{what} is {value!r:.40}. Give one like "Monday" or "2027-03-01".'
    )


def _hours(value: object, what: str) -> timedelta:
    if found := re.fullmatch(r"([0-4]?\d):([0-5]\d)(?::([0-5]\d))?", str(value)):
        hours, minutes, seconds = map(int, found.groups("0"))
        return timedelta(hours=hours, minutes=minutes, seconds=seconds)
    raise InputError(f'{what} is {value!r:.40}. Give a time such as "06:00".')


def time_members(origin: Origin) -> dict[str, Any]:
    """Returns the unit and the start, as far as they are known."""
    if origin.calendar is None:
        return {"unit": origin.unit} if origin.unit else {}
    return {"unit": origin.calendar.unit, "start": str(origin.calendar.start)}


def shift_members(origin: Origin) -> dict[str, Any]:
    shifts = origin.calendar.shifts if origin.calendar else ()
    rows = ((shift.day_name, *shift.hours) for shift in shifts)
    entries = [dict(zip(_SHIFT_KEYS, row, strict=True)) for row in rows]
    return {"shifts": entries} if entries else {}


def detail_members(origin: Origin, job: str) -> dict[str, Any]:
    columns = origin.own_columns.items()
    details = {heading: cells[job] for heading, cells in columns if cells.get(job)}
    return {DETAILS: details} if details else {}
