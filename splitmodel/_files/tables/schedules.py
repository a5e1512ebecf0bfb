"""Schedules as tables: a row a piece."""

import math
import re
from typing import Any

from splitmodel._files.notes import listed, note
from splitmodel._files.tables.cells import Cell, Sheet, shown
from splitmodel._files.tables.numbers import NumberReader
from splitmodel._files.tables.roles import FORMAT_HEADING, key_of
from splitmodel._files.tables.table import HEADER_WITHIN, Table
from splitmodel._problem import Piece
from splitmodel._support import InputError
from splitmodel._support.wording import printable

SUMMARY = "Summary"
MAX_NOTE = 30_000  # Characters. A cell holds few more.

_REQUIRED = Piece._fields[:6]
_FIGURES = "value", "lower_bound", "guarantee"


def schedule_sheets(document: dict[str, Any]) -> dict[str, list[list[Cell]]]:
    """Returns the pieces of a result or schedule document, and the rest of it."""
    pieces = document["pieces"]
    header = Piece._fields if any("copies" in p for p in pieces) else _REQUIRED
    rows: list[list[Cell]] = [[*header, FORMAT_HEADING]]
    for piece in pieces:
        numbers = (float(piece.get(key, 1)) for key in header[2:])
        rows.append([piece["machine"], piece["job"], *numbers, None])
    if pieces:
        rows[1][-1] = "splitmodel-schedule/1"

    summary: list[list[Cell]] = [["key", "value"]]
    for key, value in document.items():
        if key not in ("pieces", "notes"):
            is_figure = key in _FIGURES and value is not None
            summary.append([key, float(value) if is_figure else value])
    summary += [["note", _for_a_cell(n)] for n in document.get("notes", ())]
    return {"Schedule": rows, SUMMARY: summary}


def _for_a_cell(text: str) -> str:
    """A workbook would read _x0041_ as the letter A."""
    return re.sub("_x(?=[0-9A-F]{4}_)", "_X", printable(text))[:MAX_NOTE]


def document_of(sheets: list[Sheet]) -> dict[str, Any]:
    """Returns the schedule or result document that tables hold."""
    table = _piece_table(sheets)
    keys = [key_of(found.text) for found in table.headings]
    columns = {key: keys.index(key) for key in Piece._fields if key in keys}
    used = {*columns.values(), *table.having("format")}
    if unused := [table.title(k) for k in range(len(keys)) if k not in used]:
        note(f"Not used: {listed(unused)}.")

    reader = NumberReader(table, list(columns.values())[2:])
    pieces: list[dict[str, object]] = [{} for _ in range(len(table))]
    for key, k in columns.items():
        is_name = key in ("machine", "job")
        values = table.names(k) if is_name else reader.read(k)[0].tolist()
        for row, value in enumerate(values):
            if value == "" or (isinstance(value, float) and math.isnan(value)):
                raise InputError(f"{table.place(k, row)} is empty. Give the {key}.")
            pieces[row][key] = value

    version = table.setting("format") or "splitmodel-schedule/1"
    document = {"format": version, "pieces": pieces}
    for sheet in (sheet for sheet in sheets if sheet is not table.sheet):
        if sheet.name == SUMMARY and sheet.rows[0].cells == ["key", "value"]:
            document = _summary(sheet) | {"pieces": pieces}
        else:
            note(f"Sheet {sheet.name!r} was not used.")
    return document


def _piece_table(sheets: list[Sheet]) -> Table:
    for sheet in sheets:
        for position, row in enumerate(sheet.rows[:HEADER_WITHIN]):
            if {key_of(shown(cell)) for cell in row.cells} >= set(_REQUIRED):
                return Table.under(sheet, position)
    raise InputError(
        f"The file holds no schedule. Give JSON, or the columns {', '.join(_REQUIRED)}."
    )


def _summary(sheet: Sheet) -> dict[str, Any]:
    summary: dict[str, Any] = {}
    for key, value in ((*row.cells, None)[:2] for row in sheet.rows[1:]):
        if value is None:
            continue
        if key == "note":
            summary.setdefault("notes", []).append(shown(value))
        else:
            summary[shown(key)] = value if isinstance(value, float) else shown(value)
    return summary
