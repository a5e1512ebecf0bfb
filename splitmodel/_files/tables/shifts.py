"""The sheets of shifts and holidays, which make one calendar for all machines."""

import re
from collections import defaultdict
from datetime import date, timedelta

from splitmodel._files.notes import listed, note
from splitmodel._files.tables.cells import Cell, Clock, Sheet, shown
from splitmodel._files.tables.dates import is_date, moment_of, split_time, weekday
from splitmodel._files.tables.header import HEADER_WITHIN
from splitmodel._files.tables.headings import heading
from splitmodel._files.tables.machine_hours import CALENDARS
from splitmodel._files.tables.numbers import BARS, possible_values
from splitmodel._files.tables.roles import LINE_LABELS, key_of, word_set, words
from splitmodel._files.tables.table import Table
from splitmodel._problem.calendar import Shift
from splitmodel._support import InputError

DAY = timedelta(days=1)

_SHIFTS = re.compile(
    "shift|calendar|work(ing)?(hours|time)|schicht|kalender|arbeitszeit|horaire|"
    "equipes|calendrier|turno|horario"
)
_HOLIDAYS = re.compile("holiday|feiertag|ferie|festivo|feriado")
_DOWNTIME = re.compile(
    "downtime|maintenance|wartung|stillstand|arrets|mantenimiento|paradas"
)
_COLUMNS = {
    word: role
    for role, spellings in {
        "day": "day days weekday date tag tage wochentag datum jour jours dia dias "
        "fecha",
        "start": "start starttime shiftstart begin from beginn anfang von "
        "schichtbeginn debut heuredebut heurededebut de inicio horainicio horadeinicio "
        "desde",
        "end": "end endtime shiftend finish to until ende bis schichtende fin heurefin "
        "heuredefin a horafin horadefin hasta",
        "break": "break breaks lunch pause pausen descanso pausa",
    }.items()
    for word in spellings.split()
}
_CLOSED = {
    "",
    *BARS,
    *word_set("off closed holiday frei feiertag ferme ferie cerrado festivo"),
}
_DAYS = {
    **dict.fromkeys(
        word_set("daily all everyday taglich touslesjours diario"), range(7)
    ),
    **dict.fromkeys(word_set("weekdays workdays laborables joursouvres"), range(5)),
    **dict.fromkeys(word_set("weekend weekends wochenende findesemana"), range(5, 7)),
}


def is_calendar(sheet: Sheet) -> bool:
    """Whether a sheet says when machines work, by its name or by its headings."""
    for row in sheet.rows[:HEADER_WITHIN]:
        texts = [shown(cell) for cell in row.cells]
        others = (text for text in texts if len(text) > 2)  # MO and SO are days too.
        if any(heading(text).role in LINE_LABELS for text in others):
            return False
        roles = {_role(text) for text in texts}
        if {"start", "end"} <= roles and roles & {"day", "machine"}:
            return True
    name = key_of(sheet.name)
    return any(kind.search(name) for kind in (_SHIFTS, _HOLIDAYS, _DOWNTIME))


def read_shifts(sheet: Sheet, machines: list[str], order: str | None) -> list[Shift]:
    """Reads a calendar's sheet. ``order`` says how its dates are written."""
    name = key_of(sheet.name)
    rows = sheet.rows[:HEADER_WITHIN]
    roles = [{_role(shown(cell)) for cell in row.cells} for row in rows]
    header = next(
        (k for k, found in enumerate(roles) if {"start", "end"} <= found), None
    )
    texts = {shown(cell) for row in rows for cell in row.cells}
    names_machines = any("machine" in found for found in roles) or texts & set(machines)

    if names_machines and (
        header is None or _DOWNTIME.search(name) or _HOLIDAYS.search(name)
    ):
        raise InputError(f"Sheet {sheet.name!r} suggests that {CALENDARS}")
    if _HOLIDAYS.search(name) and header is None:
        return [
            Shift(
                moment_of(cell, order, sheet.place(row.number)).date(), 0 * DAY, 0 * DAY
            )
            for row in sheet.rows
            for cell in filter(is_date, row.cells)
        ]
    if header is None or _DOWNTIME.search(name) or _HOLIDAYS.search(name):
        raise InputError(
            f"Sheet {sheet.name!r} cannot be read as a calendar. List the times of "
            "work on a sheet 'Shifts', under the headings 'day', 'start' and 'end'."
        )
    table = Table.under(sheet, header)
    columns = _columns(table)
    if "machine" in columns:
        table = _shared_rows(table, columns, machines)
    return [s for row in range(len(table)) for s in _shifts(table, columns, row, order)]


def _role(text: str) -> str | None:
    return "machine" if heading(text).role == "machine" else _COLUMNS.get(key_of(text))


def _columns(table: Table) -> dict[str, int]:
    columns: dict[str, int] = {}
    unused = []
    for k, found in enumerate(table.headings):
        role = (
            None
            if found.given
            else _role(found.text) or _role(found.text.split("(")[0])
        )
        if role == "machine" and key_of(found.text) in ("poste", "equipo"):
            role = None  # These also mean a shift.
        if role == "break" and any(
            any(possible_values(c)) or ":" in shown(c) for c in table.filled(k)
        ):
            raise InputError(
                f"{table.title(k)} gives breaks. Give the work before and after each "
                "break a row of its own."
            )
        if (
            role == "day"
            and any(map(is_date, table.filled(k)))
            and all(table.columns[k])
        ):
            columns[role] = k  # A date says more than the weekday beside it.
        elif role in columns or (
            role is None and weekday(key_of(found.text)) is not None
        ):
            if role != "day" or not all(table.columns[columns[role]]):
                raise InputError(
                    f"{table.title(k)} does not fit a list of shifts. Give each shift "
                    "a row, with one 'day', 'start' and 'end'."
                )
        elif role:
            columns[role] = k
        elif not found.given:
            unused.append(table.title(k))
    if unused:
        note(f"Not used: {listed(unused)}.", *unused)
    if "day" not in columns:
        note(
            f"Sheet {table.sheet.name!r} names no days, so its shifts run on all seven."
        )
    return columns


def _shared_rows(table: Table, columns: dict[str, int], machines: list[str]) -> Table:
    """Returns the rows of one machine, if all machines have the same."""
    rows = defaultdict(list)
    for row, machine in enumerate(table.names(columns["machine"])):
        rows[machine].append(row)
    times = [table.columns[columns[r]] for r in ("day", "start", "end") if r in columns]
    calendars = {
        frozenset(tuple(c[k] for c in times) for k in own) for own in rows.values()
    }
    for_all = set(map(key_of, rows)) <= {"", "all", "alle", "toutes", "todas"}
    if len(calendars) > 1 or not (for_all or set(machines) <= set(rows)):
        raise InputError(f"{table.title(columns['machine'])} says that {CALENDARS}")
    return table.rows(next(iter(rows.values())))


def _shifts(
    table: Table, columns: dict[str, int], row: int, order: str | None
) -> list[Shift]:
    places = {role: table.place(k, row) for role, k in columns.items()}
    cells = {role: table.columns[k][row] for role, k in columns.items()}
    days: list[int | date] = list(range(7))
    if "day" in columns:
        said = {w for cell in table.filled(columns["day"]) for w in words(shown(cell))}
        german = not said & {"lu", "lun", "ma", "ju", "je", "vi", "ve"}
        days = _days(cells["day"], order, german, places["day"])
    elif is_date(cells["start"]) and is_date(cells["end"]):
        first, last = (moment_of(cells[r], order, places[r]) for r in ("start", "end"))
        midnight = first.replace(hour=0, minute=0, second=0)
        return [Shift(first.date(), first - midnight, last - midnight)]

    if all(key_of(shown(cells[role])) in _CLOSED for role in ("start", "end")):
        return [Shift(day, 0 * DAY, 0 * DAY) for day in days]
    start, end = (_time_of_day(cells[role], places[role]) for role in ("start", "end"))
    if start == end:
        closed = not start and isinstance(days[0], date)
        note(
            f"{places['end']} equals the start: {'no' if closed else '24 hours of'} "
            "work."
        )
        end += 0 * DAY if closed else DAY
    return [Shift(day, start, end + DAY if end < start else end) for day in days]


def _days(cell: Cell, order: str | None, german: bool, place: str) -> list[int | date]:
    if is_date(cell):
        return [moment_of(cell, order, place).date()]
    if every := _DAYS.get(key_of(shown(cell))):
        return list(every)

    days: list[int | date] = []
    for part in re.split(r"[,;/+&]| (?:and|und|et|y) ", shown(cell)):
        named = [
            w for w in words(part) if w not in ("to", "bis", "a", "au", "du", "de")
        ]
        ends = [day for w in named if (day := weekday(w, german)) is not None]
        is_range = len(ends) == 2 and re.search(r"[-–]| (to|bis|à|a|au) ", part)
        if not ends or len(ends) < len(named):
            raise InputError(
                f"{place} holds {shown(cell)!r:.40}, which is no day. Give a weekday, "
                "a range such as Mon-Fri, or a date."
            )
        if is_range:
            ends = [(ends[0] + k) % 7 for k in range((ends[1] - ends[0]) % 7 + 1)]
        days += ends
    return days


def _time_of_day(cell: Cell, place: str) -> timedelta:
    before, time = split_time(shown(cell))
    if time is not None and not before and not isinstance(cell, Clock):
        return time
    hours = [cell.hours] if isinstance(cell, Clock) else possible_values(cell)
    whole = isinstance(cell, Clock) or (hours and (2 * hours[0]).is_integer())
    if (
        whole
        and (isinstance(cell, Clock) or not 0 < hours[0] < 1)
        and 0 <= hours[0] <= 24
    ):
        return timedelta(seconds=round(3600 * hours[0]))
    raise InputError(
        f"{place} holds {shown(cell)!r:.40}, which is no time of day. Write it like "
        "06:00."
    )
