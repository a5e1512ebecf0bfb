"""Which columns of a wide table are machines."""

import re
from difflib import get_close_matches

from splitmodel._files.notes import listed, note
from splitmodel._files.tables.grid import shown
from splitmodel._files.tables.headings import FIELDS, field_within, heading, words
from splitmodel._files.tables.numbers import BARS, is_number
from splitmodel._files.tables.table import Table
from splitmodel._support import InputError


def machine_columns(
    table: Table, candidates: list[int], field: str
) -> dict[int, tuple[str, str]]:
    """Returns the field and the machine of each such column of a wide table."""
    columns = {}
    candidates = [k for k in candidates if may_be_machine(table, k)]
    within = {k: field_within(table.headings[k].text) for k in candidates}
    machines: dict[str, str] = {}
    for k in (k for k in candidates if within[k] is None):
        name = table.headings[k].text
        if not name:
            raise InputError(f"{table.place(k)} is empty. Name the machine there.")
        refuse_near_miss(table, k, [*FIELDS, "duration"])
        machines["".join(words(name))] = name
        columns[k] = field, name

    if not machines:  # All are headed like 'Processing M1'.
        for k, found in within.items():
            if found and found[0] == field and found[1]:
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
            f"{table.place(0)} begins a table without numbers for the {field}. Give a "
            f"column {field!r}, or a column for each machine."
        )
    if field == "processing" and not table.having("format"):
        _note_machines(list(machines.values()))
    return columns


def _ending(text: str, key: str) -> str:
    """Returns the end of a heading that has these words, as it was typed."""
    ends = (text[at.start() :] for at in re.finditer(r"[^\W_]+", text[:200]))
    return next((end for end in ends if "".join(words(end)) == key), key).rstrip(")]")


def refuse_near_miss(table: Table, column: int, fields: list[str]) -> None:
    """A misspelt setup must become neither a machine nor an unused column."""
    text = table.headings[column].text
    near = get_close_matches(text.lower()[:50], fields, 1, 0.8)
    field, rest = field_within(text) or (None, "")
    if field in fields and heading(rest).role != "unused":  # Such as 'setup cost'.
        near = [field]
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


def may_be_machine(table: Table, column: int) -> bool:
    """Whether a column has no other meaning, and holds more than words."""
    title = table.headings[column]
    if title.role is not None or (column == 0 and not title.text):  # Row numbers.
        return False
    cells = [cell for cell in table.columns[column] if cell is not None]
    return (
        all(shown(cell).lower() in BARS for cell in cells)
        or any(not isinstance(cell, str) for cell in cells)
        or any(shown(cell)[0] in "#=" or shown(cell)[0].isdigit() for cell in cells)
        or any(map(is_number, cells))
    )
