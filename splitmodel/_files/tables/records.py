"""What the rows of a table say: names, and numbers in one unit."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from splitmodel._files.notes import lowered, note
from splitmodel._files.tables.columns import assign_roles
from splitmodel._files.tables.numbers import NumberReader
from splitmodel._files.tables.roles import (
    LABELS,
    NUMBERS,
    ROLES,
    SECONDS,
    TIMES,
    heading,
)
from splitmodel._files.tables.table import Table
from splitmodel._problem import LARGEST, Bools, Floats
from splitmodel._support import InputError

Labels = dict[str, list[str]]  # For job, machine, family and order: a name a row.


@dataclass
class NumberColumn:
    """The values of one role, which are NaN for empty cells."""

    role: str
    machine: str | None  # In a wide table, they all belong to one.
    values: Floats
    clocks: Bools  # Which were given like 1:30.
    unit: str | None
    labels: Labels
    place: Callable[[int], str]  # Names the cell of a row, or for -1 the heading.

    def __post_init__(self) -> None:
        wrong = (self.values < 0) | (self.values > LARGEST)
        if self.role in TIMES:
            wrong &= self.values != np.inf
        elif not wrong.any():
            wrong = self.clocks
        if place := self.first(wrong):
            raise InputError(
                f"{place} is out of range. Give a number from 0 to {LARGEST:g}."
            )

        if clock := self.first(self.clocks):
            if self.unit not in (None, "hours"):
                raise InputError(
                    f"{clock} is a time with a colon, but the heading says "
                    f"{self.unit}. Give it as a number of {self.unit}."
                )
            if not self.unit and (bare := self.first(~self.clocks & self.positive)):
                raise _no_unit(bare, clock)
            self.unit = "hours"

    @property
    def positive(self) -> Bools:
        return (self.values > 0) & np.isfinite(self.values)

    def first(self, rows: Bools) -> str:
        """Names the cell in the first of these rows, if there is one."""
        return self.place(int(rows.argmax())) if rows.any() else ""

    def check_owners(self) -> None:
        """Refuses a number in a row that does not say what it belongs to."""
        needs = [ROLES[self.role].owners]
        if self.role == "processing" and "machine" in self.labels:
            needs.append(("machine",))
        for kinds in needs:
            named = [list(map(bool, self.labels[k])) for k in kinds if k in self.labels]
            if place := self.first(~np.any(named, axis=0) & ~np.isnan(self.values)):
                raise InputError(
                    f"{place} has a number, but no {kinds[0]}. Name the {kinds[0]} for "
                    "every row, or remove the row."
                )


class Records(NamedTuple):
    """All that a table says."""

    table: Table
    columns: dict[str, int]  # By role.
    labels: Labels
    numbers: list[NumberColumn]

    def place(self, role: str, row: int = -1) -> str:
        return self.table.place(self.columns.get(role, 0), row)


def read_records(table: Table, main_role: str | None) -> Records:
    """Reads a table in which times without a heading of their own have that role."""
    table, columns, by_machine = assign_roles(table, main_role)
    labels = {role: table.names(columns[role]) for role in LABELS if role in columns}
    if "job" not in labels and main_role == "processing":
        labels["job"] = [f"J{k + 1}" for k in range(len(table))]

    numeric = by_machine | {k: (r, None) for r, k in columns.items() if r in NUMBERS}
    reader, numbers = NumberReader(table, list(numeric)), []
    for k, (role, on) in numeric.items():
        sheet_unit = heading(table.sheet.name).unit if role == main_role else None
        unit, place = table.headings[k].unit or sheet_unit, partial(table.place, k)
        numbers.append(NumberColumn(role, on, *reader.read(k), unit, labels, place))
    return Records(table, columns, labels, numbers)


def align_units(columns: list[NumberColumn]) -> None:
    """Converts all times to the unit of the processing times, in place."""
    times = [c for c in columns if c.role in TIMES and c.positive.any()]
    stated = sorted((c for c in times if c.unit), key=lambda c: c.role != "processing")
    clocks = [c.first(c.clocks) for c in stated if c.clocks.any()]
    if not stated:
        return

    unit = str(stated[0].unit)
    others = [column for column in stated if column.unit != unit]
    if bare := [c.first(c.positive) for c in times if not c.unit]:
        if clocks or others:
            raise _no_unit(bare[0], clocks[0] if clocks else others[0].place(-1))
        note(f"{bare[0]} has no unit, and was taken to be in {unit} like the others.")
    for column in others:
        column.values = column.values * SECONDS[str(column.unit)] / SECONDS[unit]
    if clocks:
        note(f"Times like 1:30 were read as hours and minutes. Results are in {unit}.")
    elif others:
        note(f"Times in {others[0].unit} were converted. Results are in {unit}.")


def _no_unit(bare: str, other: str) -> InputError:
    return InputError(
        f"{bare} is a number without a unit, unlike {lowered(other)}. "
        "Write all times alike, or add the unit to the heading, as in 'setup (h)'."
    )
