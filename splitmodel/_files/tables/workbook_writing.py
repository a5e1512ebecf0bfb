"""Writing XLSX workbooks, in which text stays text and numbers stay exact."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font

from splitmodel._files.limits import MAX_TEXT, check_limit
from splitmodel._files.tables.cells import Cell, letters, shown
from splitmodel._problem import Instance
from splitmodel._support import InputError

MAX_ROWS = 2**20
MAX_COLUMNS = 2**14

_FORBIDDEN = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_x[0-9A-F]{4}_")


def write_workbook(sheets: Mapping[str, Sequence[Sequence[Cell]]], path: Path) -> None:
    """Writes sheets whose first rows are their headers."""
    for rows in sheets.values():
        _check_size(len(rows), len(rows[0]))
        _check_texts({cell for row in rows for cell in row if isinstance(cell, str)})

    book = openpyxl.Workbook(write_only=True)
    with io.BytesIO() as file:  # An archive cannot close itself on a full disk.
        for title, (header, *body) in sheets.items():
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "A2"
            for k, column in enumerate(zip(header, *body[:100], strict=True)):
                longest = max(len(c) if isinstance(c, str) else 9 for c in column)
                sheet.column_dimensions[letters(k)].width = min(longest, 40) + 3

            headings = [_cell(sheet, text) for text in header]
            for heading in headings:
                heading.font = Font(name="Calibri", size=11, bold=True)
            sheet.append(headings)
            for row in body:
                sheet.append([None if c is None else _cell(sheet, c) for c in row])
        book.save(file)
        path.write_bytes(file.getvalue())


def check_schedules_fit(instance: Instance) -> None:
    """Refuses an instance whose schedules a workbook cannot hold."""
    _check_size(instance.num_jobs + 1, 1)
    for names in instance.jobs, instance.machines:
        if not names.numbered:
            _check_texts(names)


def _check_size(rows: int, columns: int) -> None:
    check_limit(rows, MAX_ROWS, "rows for one sheet", "Write CSV or JSON.")
    check_limit(columns, MAX_COLUMNS, "columns for one sheet", "Write CSV or JSON.")


def _check_texts(texts: Iterable[str]) -> None:
    for text in texts:
        if len(text) > MAX_TEXT or _FORBIDDEN.search(text):
            raise InputError(
                f"A workbook cannot hold the name {text!r:.60}. Rename it, or use JSON."
            )


def _cell(sheet: Any, value: Cell) -> Any:
    """Left alone, openpyxl would run =A1 as a formula and round to 16 digits."""
    cell = WriteOnlyCell(sheet, shown(value))
    cell.data_type = "n" if isinstance(value, float) and math.isfinite(value) else "s"
    return cell
