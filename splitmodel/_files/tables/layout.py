"""What each column of a long or wide table holds."""

from difflib import get_close_matches
from functools import partial
from typing import NamedTuple

from splitmodel._files.notes import SEQUENCE_DEPENDENT, note
from splitmodel._files.tables.entries import Entries, Labels
from splitmodel._files.tables.grid import shown
from splitmodel._files.tables.headings import (
    FIELDS,
    LABELS,
    SETTINGS,
    field_within,
    heading,
    words,
)
from splitmodel._files.tables.numbers import BARS, Numbers, is_number
from splitmodel._files.tables.table import Table
from splitmodel._problem.errors import InputError


class Content(NamedTuple):
    """All that a table says."""

    table: Table
    columns: dict[str, int]  # By role.
    labels: Labels
    entries: list[Entries]


def content(table: Table, field: str | None) -> Content:
    """Reads a table in which times without a heading of their own are that field."""
    columns = _roles(table, field)
    if field and field not in columns and "job" not in columns:
        if columns.get("machine") == 0:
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
    by_machine = _machine_columns(table, rest, field) if wide and field else {}
    if unused := [table.title(k) for k in rest if k not in by_machine]:
        more = f" and {len(unused) - 8} more" if len(unused) > 8 else ""
        note(f"Not used: {', '.join(unused[:8])}{more}.")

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
                f"Both {table.title(found[0])} and {table.title(found[1])} seem to give "
                f"the {role}. Rename or remove one."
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


def _machine_columns(
    table: Table, candidates: list[int], field: str
) -> dict[int, tuple[str, str]]:
    """Returns the field and the machine of each such column of a wide table."""
    columns = {}
    candidates = [k for k in candidates if _may_be_machine(table, k)]
    within = {k: field_within(table.headings[k].text) for k in candidates}
    machines: dict[str, str] = {}
    for k in (k for k in candidates if within[k] is None):
        name = table.headings[k].text
        if not name:
            raise InputError(f"{table.place(k)} is empty. Name the machine there.")
        if near := get_close_matches(name.lower(), (*FIELDS, "duration"), 1, 0.8):
            raise InputError(
                f"{table.title(k)} would be a machine. Did you mean {near[0]!r}? If "
                "not, rename it."
            )
        machines["".join(words(name))] = name
        columns[k] = field, name

    for k, found in within.items():
        if found and found[1] not in machines:
            raise InputError(
                f"{table.title(k)} is neither a known heading nor a machine. Head it "
                f"{found[0]!r}, or with a machine's name, or with both."
            )
        if found:
            columns[k] = found[0], machines[found[1]]

    if not columns:
        raise InputError(
            f"{table.place(0)} begins a table without numbers for the {field}. Give a "
            f"column {field!r}, or a column for each machine."
        )
    if len(columns) == 1 and field == "processing":
        note(f"{table.title(*columns)} was read as the only machine.")
    return columns


def _may_be_machine(table: Table, column: int) -> bool:
    """Whether a column has no other meaning, and holds more than words."""
    if table.headings[column].role is not None:
        return False
    cells = [cell for cell in table.columns[column] if cell is not None]
    return (
        all(shown(cell).lower() in BARS for cell in cells)
        or any(not isinstance(cell, str) for cell in cells)
        or any(shown(cell)[0] in "#=" or shown(cell)[0].isdigit() for cell in cells)
        or any(map(is_number, cells))
    )
