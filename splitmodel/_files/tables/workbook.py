"""What the workbooks of all formats share: hidden parts, merged cells and limits."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from splitmodel._files import limits
from splitmodel._files.notes import note
from splitmodel._files.tables.cells import Cell, Sheet, SheetRow, Unusable, cell_of

PASSWORD = "The workbook has a password. Save it without one, or as CSV."
UNCOMPUTED = Unusable(
    "holds a formula without its value. Open the workbook in a spreadsheet program, "
    "let it calculate, and save it."
)


class Area(NamedTuple):
    """Merged cells, ends included. Rows count from 1, and columns from 0."""

    top: int
    bottom: int
    left: int
    right: int


def error_cell(error: str) -> Unusable:
    return Unusable(f"holds the error {error}. Mend its formula.")


def padded_digits(number_format: str) -> int:
    """Returns 3 for the format 000, and 0 for a format that adds no zeros."""
    return len(number_format) if re.fullmatch("00+", number_format) else 0


def number_cell(value: float, digits: int) -> Cell:
    """Returns a number, or the name that it is if 7 is shown as 007."""
    if digits > 1 and value >= 0 and value.is_integer():
        return f"{value:.0f}".zfill(min(digits, limits.MAX_TEXT))
    return cell_of(value)


class Workbook:
    """Collects the visible sheets that are not empty."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._cells = 0

    def skip_hidden(self, name: str) -> None:
        note(f"Sheet {name!r} is hidden, and was not used.")

    def add(
        self, name: str, rows: Iterable[SheetRow], merged: Iterable[Area]
    ) -> Sheet | None:
        """Adds a sheet and returns it, unless it is empty."""
        sheet = Sheet([], name)
        for row in rows:
            while row.cells and row.cells[-1] is None:
                row.cells.pop()
            if row.cells:
                self._count(len(row.cells))
                sheet.rows.append(row)
        if not sheet.rows:
            return None
        self._unmerge(sheet, merged)
        self.sheets.append(sheet)
        return sheet

    def note_hidden_lines(self, name: str) -> None:
        note(f"Sheet {name!r} has hidden rows or columns. They were read too.")

    def _unmerge(self, sheet: Sheet, areas: Iterable[Area]) -> None:
        """Repeats a merged cell in the rows it spans, and a number across columns."""
        numbers, noted = [row.number for row in sheet.rows], False
        for top, bottom, left, right in areas:
            rows = sheet.rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
            if not rows or rows[0].number != top or left >= len(rows[0].cells):
                continue

            cell = rows[0].cells[left]
            is_text = cell is None or isinstance(cell, str)
            end = (left if is_text else right) + 1
            self._count(len(rows) * end)
            for row in rows:
                row.cells.extend([None] * (end - len(row.cells)))
                row.cells[left:end] = [cell] * (end - left)
            if not is_text and not noted:
                noted = True
                at = sheet.place(top, left)
                note(f"{at} is merged. Its value counts for each cell that it spans.")

    def _count(self, cells: int) -> None:
        self._cells += cells
        limits.check_cells(self._cells)
