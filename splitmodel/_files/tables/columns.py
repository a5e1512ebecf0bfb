"""The role of each column of a long or wide table."""

import re
from difflib import get_close_matches

from splitmodel._files.notes import SEQUENCE_DEPENDENT, listed, note
from splitmodel._files.tables.cells import shown
from splitmodel._files.tables.numbers import BARS, is_number
from splitmodel._files.tables.roles import (
    NUMBERS,
    ROLES,
    heading,
    key_of,
    role_within,
    words,
)
from splitmodel._files.tables.table import Table
from splitmodel._support import InputError

MachineColumns = dict[int, tuple[str, str]]  # The role and the machine, by column.

MISSPELT_FROM = 0.8  # How alike a heading and a role must be, from 0 to 1.


def assign_roles(
    table: Table, role: str | None
) -> tuple[Table, dict[str, int], MachineColumns]:
    """Returns the table with a job a row, its columns by role, and those of machines.

    Times without a heading of their own have the given role.
    """
    if {"fraction", "start", "end"} <= {h.text.lower() for h in table.headings}:
        raise InputError("The file holds a schedule. Give an instance.")
    columns = _headed(table, role)
    if role and not {role, "job"} & set(columns) and columns.get("machine") == 0:
        table = table.flipped()
        columns = _headed(table, role)
    wide = bool(role) and role not in columns and "machine" not in columns
    if role == "processing" and not wide and role not in columns:
        raise InputError(
            f"{table.place(0)} begins a header without processing times. Head their "
            "column 'processing'."
        )
    if "job" not in columns and (role == "processing" or (wide and not columns)):
        columns |= _job_column(table, columns, wide)
    if "job" in columns and "format" not in columns:
        table = table.without_total(columns["job"])

    rest = [k for k in range(len(table.headings)) if k not in columns.values()]
    by_machine = _machine_columns(table, rest, role) if wide and role else {}
    if unused := [k for k in rest if k not in by_machine]:
        for k in (k for k in unused if _may_be_machine(table, k)):
            _refuse_near_miss(table, k, [r for r in NUMBERS if r not in columns])
        note(f"Not used: {listed([table.title(k) for k in unused])}.")
    return table, columns, by_machine


def _headed(table: Table, main_role: str | None) -> dict[str, int]:
    """Returns the columns whose headings state a role."""
    if sequence := table.having("sequence"):
        raise InputError(f"{table.title(sequence[0])} suggests {SEQUENCE_DEPENDENT}")

    columns = {}
    for role in (name for name in ROLES if ROLES[name].kind != "other"):
        found = table.having(role)
        found = [k for k in found if not table.headings[k].weak] or found
        if len(found) > 1 and role != "job":
            raise InputError(
                f"Both {table.title(found[0])} and {table.title(found[1])} seem to "
                f"give the {role}. Rename or remove one."
            )
        if found:
            columns[role] = found[0]

    if "processing" in columns and main_role and main_role not in columns:
        columns[main_role] = columns.pop("processing")  # 'Time' on the sheet 'Setups'.
    k = columns.get("machine") if "job" in columns else None
    if k is not None and words(table.headings[k].text) == ["machines"]:
        raise InputError(
            f"{table.title(k)} may hold names or a count. Head it 'machine' for one "
            "name a row, or 'machine count'."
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


def _machine_columns(table: Table, candidates: list[int], role: str) -> MachineColumns:
    columns = {}
    candidates = [k for k in candidates if _may_be_machine(table, k)]
    within = {k: role_within(table.headings[k].text) for k in candidates}
    machines: dict[str, str] = {}
    for k in (k for k in candidates if within[k] is None):
        name = table.headings[k].text
        if not name:
            raise InputError(f"{table.place(k)} is empty. Name the machine there.")
        _refuse_near_miss(table, k, [*NUMBERS, "duration"])
        machines[key_of(name)] = name
        columns[k] = role, name

    if not machines:  # All are headed like 'Processing M1'.
        for k, found in within.items():
            if found and found[0] == role and found[1]:
                machines[found[1]] = _ending(table.headings[k].text, found[1])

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
            f"{table.place(0)} begins a table without numbers for the {role}. Give a "
            f"column {role!r}, or a column for each machine."
        )
    if role == "processing" and not table.having("format"):
        _note_machines(list(machines.values()))
    return columns


def _ending(text: str, key: str) -> str:
    """Returns the end of a heading that has these words, as it was typed."""
    ends = (text[at.start() :] for at in re.finditer(r"[^\W_]+", text[:200]))
    return next((end for end in ends if key_of(end) == key), key).rstrip(")]")


def _refuse_near_miss(table: Table, column: int, roles: list[str]) -> None:
    """A misspelt setup must become neither a machine nor an unused column."""
    text = table.headings[column].text
    near = get_close_matches(text.lower()[:50], roles, 1, MISSPELT_FROM)
    role, rest = role_within(text) or (None, "")
    if role in roles and heading(rest).role != "unused":  # Such as 'setup cost'.
        near = [role]
    if near:
        raise InputError(
            f"{table.title(column)} is no known heading. Did you mean {near[0]!r}? If "
            "not, rename or remove it."
        )


def _note_machines(names: list[str]) -> None:
    """Any column of numbers passes for a machine. So list them, unless alike."""
    stems = {re.sub(r"(\d+|\b\w)$", "", name.lower()) for name in names}
    if len(stems) > 1 or len(names) == 1:
        note(f"Read as machines: {listed([f'{name!r:.40}' for name in names])}.")


def _may_be_machine(table: Table, column: int) -> bool:
    """Whether a column has no other meaning, and holds more than words."""
    title = table.headings[column]
    if title.role is not None or (column == 0 and not title.text):  # SheetRow numbers.
        return False
    cells = [cell for cell in table.columns[column] if cell is not None]
    return (
        all(shown(cell).lower() in BARS for cell in cells)
        or any(not isinstance(cell, str) for cell in cells)
        or any(shown(cell)[0] in "#=" or shown(cell)[0].isdigit() for cell in cells)
        or any(map(is_number, cells))
    )
