"""The sheets of a plan that are for people: dispatch lists, orders, and the input."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from splitmodel._files.tables.layout import Page, Value, decimals, for_a_cell
from splitmodel._problem import Instance, Schedule
from splitmodel._problem.confirmation import what_was_read
from splitmodel._problem.dispatch import (
    due_date,
    in_turn,
    job_columns,
    machine_name,
    natural_key,
    piece_dates,
)
from splitmodel._problem.lateness import Delivery, deliveries, first_due, is_late
from splitmodel._problem.wording import beyond_shifts, with_unit

MAX_PIECES = 5000  # Nobody prints more, and the sheets would take seconds.
MAX_LISTS = 100  # More machines share one sheet.

Column = tuple[str, Sequence[Value]]
OwnColumns = Mapping[str, list[str]]


def shop_floor_pages(schedule: Schedule) -> list[Page]:
    instance, pages = schedule.instance, []
    if max(len(schedule), instance.num_jobs) <= MAX_PIECES:
        own = job_columns(instance)
        pages += [_orders(schedule, own), *_dispatch_lists(schedule, own)]

    lines = what_was_read(instance) + [("Note", n) for n in beyond_shifts(schedule)]
    if lines:
        rows = [[label, for_a_cell(text)] for label, text in lines]
        pages.append(Page("Input", [["what", "how it was read"], *rows]))
    return pages


def _orders(schedule: Schedule, own: OwnColumns) -> Page:
    instance, calendar = schedule.instance, schedule.instance._origin.calendar
    listed = sorted(deliveries(schedule), key=lambda d: natural_key(d.name))
    ends = [d.completion for d in listed]
    columns: list[Column] = [
        (kind, [d.name if d.kind == kind else None for d in listed])
        for kind in ("order", "job")
    ]
    for heading, cells in own.items():
        distinct = (dict.fromkeys(cells[j] for j in d.jobs if cells[j]) for d in listed)
        texts = [", ".join(texts) for texts in distinct]
        pairs = zip(listed, texts, strict=True)
        names_orders = all(d.name == text for d, text in pairs if d.kind == "order")
        if not (instance.orders and (heading == "order" or names_orders)):
            columns.append((heading, texts))

    totals = [
        instance.quantity[d.jobs[0]] if len(d.jobs) == 1 else math.inf for d in listed
    ]
    columns += [
        ("quantity", _finite(totals)),
        (
            "completion",
            [calendar.rounded(calendar.clock(t)) for t in ends] if calendar else ends,
        ),
        ("due", [_due(instance, d) for d in listed]),
        (
            with_unit("late by", instance),
            [d.tardiness if d.due < math.inf else None for d in listed],
        ),
    ]
    late = frozenset(row for row, d in enumerate(listed, start=1) if d.tardiness)
    return Page("Orders", _rows(columns), late)


def _dispatch_lists(schedule: Schedule, own: OwnColumns) -> Iterator[Page]:
    s, dues = schedule, first_due(schedule)
    pieces = in_turn(s).tolist()
    header, *rows = _rows(_dispatch_columns(s, pieces, own, dues))
    late = [s.job[k] in dues and is_late(s.end[k], dues[s.job[k]].due) for k in pieces]

    machines = [machine_name(s, k) for k in pieces]
    titles = machines if len(set(machines)) <= MAX_LISTS else ["Dispatch"] * len(rows)
    for title, group in groupby(range(len(rows)), key=lambda row: titles[row]):
        here = list(group)
        body = ([*rows[row], None] for row in here)
        marked = frozenset(k for k, row in enumerate(here, start=1) if late[row])
        yield Page(title, [[*header, "done"], *body], marked)


def _dispatch_columns(
    s: Schedule, pieces: list[int], own: OwnColumns, dues: Mapping[int, Delivery]
) -> list[Column]:
    instance, calendar = s.instance, s.instance._origin.calendar
    jobs = s.job[pieces].tolist()
    starts, ends = s.start[pieces].tolist(), s.end[pieces].tolist()
    if calendar:
        dates = [piece_dates(s, calendar, k) for k in pieces]
        starts = [calendar.rounded(start) for start, _ in dates]
        ends = [calendar.rounded(end) for _, end in dates]

    quantities = _finite(s.quantity[pieces].tolist())
    uncounted_part = any(
        s.fraction[k] < 1 and s.quantity[k] == math.inf for k in pieces
    )
    return [
        ("machine", [machine_name(s, k) for k in pieces]),
        ("job", [instance.jobs[j] for j in jobs]),
        *((heading, [cells[j] for j in jobs]) for heading, cells in own.items()),
        ("quantity", quantities),
        ("share (%)", (100 * s.fraction[pieces]).tolist() if uncounted_part else []),
        ("start", starts),
        (
            with_unit("setup", instance),
            s.setup[pieces].tolist() if s.setup.any() else [],
        ),
        ("end", ends),
        ("due", [_due(instance, dues[j]) if j in dues else None for j in jobs]),
    ]


def _due(instance: Instance, delivery: Delivery) -> Value:
    calendar = instance._origin.calendar
    if delivery.due == math.inf:
        return None
    if calendar is None:
        return delivery.due
    return calendar.rounded(due_date(instance, calendar, delivery))


def _finite(numbers: Sequence[float]) -> list[Value]:
    return [float(number) if number < math.inf else None for number in numbers]


def _rows(columns: list[Column]) -> list[list[Value]]:
    """Returns the columns that are not empty as rows, rounded for display."""
    kept = []
    for heading, values in columns:
        if any(value not in (None, "") for value in values):
            places = decimals(values)
            kept.append([for_a_cell(heading), *(_shown(v, places) for v in values)])
    return [list(row) for row in zip(*kept, strict=True)] or [[]]


def _shown(value: Value, places: int) -> Value:
    if isinstance(value, str):
        return for_a_cell(" ".join(value.split())) or None
    return round(value, places) if isinstance(value, float) else value
