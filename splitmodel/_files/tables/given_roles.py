"""The roles that a user gives to columns."""

from collections.abc import Mapping

from splitmodel._files.tables.cells import Sheet, shown
from splitmodel._files.tables.header import HEADER_WITHIN, find_header, read_header
from splitmodel._files.tables.headings import lookup_key, without_units
from splitmodel._files.tables.roles import CHOICES, words
from splitmodel._support import InputError, unknown


def checked_roles(roles: Mapping[str, str], sheets: list[Sheet]) -> dict[str, str]:
    """Returns the roles by the key of their heading, which some sheet must have."""
    if not isinstance(roles, Mapping):
        raise InputError(f"columns is {roles!r:.40}. Give roles by heading, as a dict.")
    if not roles:
        return {}
    headings = [
        found.text
        for sheet in sheets
        if sheet.rows
        for found in read_header(sheet, find_header(sheet) or 0)[0]
    ]
    rows = [row for sheet in sheets for row in sheet.rows[:HEADER_WITHIN]]
    texts = {*headings, *(shown(cell) for row in rows for cell in row.cells)}
    keys = {lookup_key(t) for text in texts for t in (text, without_units(text))}

    checked = {}
    for heading, role in roles.items():
        if (name := " ".join(words(str(role)))) not in CHOICES:
            raise unknown("role", role, CHOICES)
        if (key := lookup_key(str(heading).strip())) not in keys:
            raise unknown("heading", heading, filter(None, headings))
        checked[key] = name
    return checked
