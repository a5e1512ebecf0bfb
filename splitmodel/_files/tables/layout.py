"""What each column of a long or wide table holds."""

from functools import partial
from typing import NamedTuple

from splitmodel._files.notes import SEQUENCE_DEPENDENT, listed, note
from splitmodel._files.tables.entries import Entries, Labels
from splitmodel._files.tables.headings import FIELDS, LABELS, SETTINGS, heading, words
from splitmodel._files.tables.machine_columns import (
    machine_columns,
    may_be_machine,
    refuse_near_miss,
)
from splitmodel._files.tables.numbers import Numbers, is_number
from splitmodel._files.tables.table import Table
from splitmodel._support import InputError


class Content(NamedTuple):
    """All that a table says."""

    table: Table
    columns: dict[str, int]  # By role.
    labels: Labels
    entries: list[Entries]


def content(table: Table, field: str | None) -> Content:
    """Reads a table in which times without a heading of their own are that field."""
    if {"fraction", "start", "end"} <= {h.text.lower() for h in table.headings}:
        raise InputError("The file holds a schedule. Give an instance.")
    columns = _roles(table, field)
    if field and not {field, "job"} & set(columns) and columns.get("machine") == 0:
        table = table.flipped()
        columns = _roles(table, field)
    wide = bool(field) and field not in columns and "machine" not in columns
    if field == "processing" and not wide and field not in columns:
        raise InputError(
            f"{table.place(0)} begins a header without processing times. Head their "
            "column 'processing'."
        )
    if "job" not in columns and (field == "processing" or (wide and not columns)):
        columns |= _job_column(table, columns, wide)
    if "job" in columns and "format" not in columns:
        table = table.without_total(columns["job"])

    rest = [k for k in range(len(table.headings)) if k not in columns.values()]
    numeric = {k: (role, None) for role, k in columns.items() if role in FIELDS}
    by_machine = machine_columns(table, rest, field) if wide and field else {}
    if unused := [k for k in rest if k not in by_machine]:
        for k in (k for k in unused if may_be_machine(table, k)):
            refuse_near_miss(table, k, [f for f in FIELDS if f not in columns])
        note(f"Not used: {listed([table.title(k) for k in unused])}.")

    labels = {role: table.names(columns[role]) for role in LABELS if role in columns}
    if "job" not in labels and field == "processing":
        labels["job"] = [f"J{k + 1}" for k in range(len(table))]

    numbers, entries = Numbers(table, [*numeric, *by_machine]), []
    for k, (role, machine) in [*by_machine.items(), *numeric.items()]:
        sheet_unit = heading(table.grid.name).unit if role == field else None
        unit, place = table.headings[k].unit or sheet_unit, partial(table.place, k)
        entries.append(Entries.of(role, numbers.read(k), labels, place, machine, unit))
    return Content(table, columns, labels, entries)


def _roles(table: Table, field: str | None) -> dict[str, int]:
    if sequence := table.having("sequence"):
        raise InputError(f"{table.title(sequence[0])} suggests {SEQUENCE_DEPENDENT}")

    columns = {}
    for role in (*LABELS, *FIELDS, *SETTINGS):
        found = table.having(role)
        found = [k for k in found if not table.headings[k].weak] or found
        if len(found) > 1 and role != "job":
            raise InputError(
                f"Both {table.title(found[0])} and {table.title(found[1])} seem to "
                f"give the {role}. Rename or remove one."
            )
        if found:
            columns[role] = found[0]

    if "processing" in columns and field and field not in columns:
        columns[field] = columns.pop("processing")  # 'Time' on the sheet 'Setups'.
    if "job" in columns and "machine" in columns:
        title = table.headings[columns["machine"]]
        if words(title.text) == ["machines"]:
            raise InputError(
                f"{table.title(columns['machine'])} may hold names or a count. Head it "
                "'machine' for one name a row, or 'machine count'."
            )
    return columns


def _job_column(table: Table, columns: dict[str, int], wide: bool) -> dict[str, int]:
    """Takes the first column for the jobs, where that is safe."""
    corner = table.headings[0]
    texts = not all(is_number(cell) for cell in table.columns[0])
    numbered = any(is_number(found.text) for found in table.headings)
    free = 0 not in columns.values() and corner.role is None
    if free and (not corner.text or (texts and not numbered)):
        note(f"The jobs were taken from {table.title(0)}. Head it 'job' to say so.")
        return {"job": 0}
    if wide or "machine" in columns:
        raise InputError(
            f"{table.place(0)} begins no header that names the jobs. Head their column "
            "'job', or write 'machine' in the corner if each row is a machine."
        )
    return {}
