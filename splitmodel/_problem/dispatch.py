"""A schedule in the terms of the shop floor, for all that writes or shows one."""

import math
import re
from collections.abc import Sequence
from datetime import datetime
from unicodedata import east_asian_width

import numpy as np

from splitmodel._problem.arrays import Ints
from splitmodel._problem.calendar import Calendar
from splitmodel._problem.instance import Instance
from splitmodel._problem.lateness import Delivery
from splitmodel._problem.schedule import Schedule


def natural_key(name: str) -> list[tuple[str, int]]:
    """Sorts ``line 2`` before ``Line 10``."""
    runs = re.findall(r"(\D*)(\d{0,18})", name.casefold())
    return [(text, int(digits or -1)) for text, digits in runs]


def natural_places(names: Sequence[str]) -> Ints:
    """Returns where each name stands in natural order."""
    return np.argsort(sorted(range(len(names)), key=lambda k: natural_key(names[k])))


def text_width(text: str) -> int:
    """Counts characters, and those of East Asian scripts twice."""
    return sum(2 if east_asian_width(c) in "WF" else 1 for c in text)


def in_turn(schedule: Schedule) -> Ints:
    """Returns the pieces by machine, in natural order, and then by time."""
    machines, place = schedule.instance.machines, schedule.machine
    if not machines.numbered:
        place = natural_places(machines)[schedule.machine]
    return np.lexsort((schedule.start, schedule.end, place))


def machine_name(schedule: Schedule, piece: int) -> str:
    """Names a piece's machine, or the first and last that its copies stand on."""
    machines, first = schedule.instance.machines, schedule.machine[piece]
    last = first + schedule.copies[piece] - 1
    return machines[first] + (f" to {machines[last]}" if last > first else "")


def piece_dates(
    schedule: Schedule, calendar: Calendar, piece: int
) -> tuple[datetime, datetime]:
    """Returns when a piece's setup begins, and when its work ends."""
    start = calendar.clock(float(schedule.start[piece]), starting=True)
    return start, max(start, calendar.clock(float(schedule.end[piece])))


def due_date(instance: Instance, calendar: Calendar, delivery: Delivery) -> datetime:
    """Returns a due date as the user wrote it, unless it was changed since."""
    origin = instance._origin
    as_written = origin.order_due if delivery.kind == "order" else origin.job_due
    written = as_written.get(delivery.name)
    if written and math.isclose(calendar.working_time(written), delivery.due):
        return written
    return calendar.clock(delivery.due)


def job_columns(instance: Instance) -> dict[str, list[str]]:
    """Returns each job's cells in the user's columns, with its orders and family.

    A column that says no more than an earlier one, or than the names, is left out.
    """
    columns = {
        heading: [cells.get(job, "") for job in instance.jobs]
        for heading, cells in instance._origin.own_columns.items()
    }
    if instance.orders:
        orders: list[list[str]] = [[] for _ in instance.jobs]
        for order in instance.orders:
            for job in order.jobs:
                orders[job].append(str(order.name))
        columns.setdefault("order", [", ".join(names) for names in orders])
    if len(instance.families):
        families = [instance.families[f] if f >= 0 else "" for f in instance.family]
        columns.setdefault("family", families)

    kept: dict[str, list[str]] = {}
    for heading, cells in columns.items():
        others = instance.jobs, *kept.values()
        if not any(_says_no_more(cells, other) for other in others):
            kept[heading] = cells
    return kept


def _says_no_more(cells: Sequence[str], other: Sequence[str]) -> bool:
    return all(cell in ("", known) for cell, known in zip(cells, other, strict=True))
