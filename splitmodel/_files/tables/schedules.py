"""Schedules as tables: a row a piece."""

import math
import re
from typing import Any

from splitmodel._files.notes import listed, note
from splitmodel._files.tables.grid import Cell, Clock, Grid, shown
from splitmodel._files.tables.headings import FORMAT_HEADING, words
from splitmodel._files.tables.numbers import Numbers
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


def document_of(grids: list[Grid]) -> dict[str, Any]:
    """Returns the schedule or result document that tables hold."""
    table = _piece_table(grids)
    keys = ["".join(words(found.text)) for found in table.headings]
    columns = {key: keys.index(key) for key in Piece._fields if key in keys}
    used = {*columns.values(), *table.having("format")}
    if unused := [table.title(k) for k in range(len(keys)) if k not in used]:
        note(f"Not used: {listed(unused)}.")

    numbers = Numbers(table, [columns[key] for key in list(columns)[2:]])
    values: list[list[Any]] = []
    for key, k in columns.items():
        values.append(table.names(k) if key in ("machine", "job") else numbers.read(k))
        for row, value in enumerate(values[-1]):
            if isinstance(value, Clock):
                values[-1][row] = value.hours
            elif value == "" or (isinstance(value, float) and math.isnan(value)):
                raise InputError(f"{table.place(k, row)} is empty. Give the {key}.")

    document: dict[str, Any] = {
        "format": table.setting("format") or "splitmodel-schedule/1",
        "pieces": [
            dict(zip(columns, r, strict=True)) for r in zip(*values, strict=True)
        ],
    }
    for grid in (grid for grid in grids if grid is not table.grid):
        if grid.name == SUMMARY and grid.rows[0].cells == ["key", "value"]:
            document = _summary(grid) | {"pieces": document["pieces"]}
        else:
            note(f"Sheet {grid.name!r} was not used.")
    return document


def _piece_table(grids: list[Grid]) -> Table:
    for grid in grids:
        for position, row in enumerate(grid.rows[:HEADER_WITHIN]):
            if {"".join(words(shown(cell))) for cell in row.cells} >= set(_REQUIRED):
                return Table.under(grid, position)
    raise InputError(
        f"The file holds no schedule. Give JSON, or the columns {', '.join(_REQUIRED)}."
    )


def _summary(grid: Grid) -> dict[str, Any]:
    summary: dict[str, Any] = {}
    for key, value in ((*row.cells, None)[:2] for row in grid.rows[1:]):
        if value is None:
            continue
        if key == "note":
            summary.setdefault("notes", []).append(shown(value))
        else:
            summary[shown(key)] = value if isinstance(value, float) else shown(value)
    return summary
