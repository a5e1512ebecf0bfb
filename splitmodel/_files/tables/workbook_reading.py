"""Reading XLSX workbooks, as their cells are shown."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from typing import Any

import openpyxl
from openpyxl.styles.numbers import BUILTIN_FORMATS_MAX_SIZE
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from splitmodel._files import limits
from splitmodel._files.notes import note
from splitmodel._files.tables.cells import Cell, Sheet, SheetRow, Unusable, cell_of
from splitmodel._support import InputError

_UNCOMPUTED = Unusable(
    "holds a formula without its value. Open the workbook in a spreadsheet program, "
    "let it calculate, and save it."
)


def read_workbook(content: bytes) -> list[Sheet]:
    """Returns the visible sheets that are not empty."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            return _Workbook(content).sheets()
    except (InputError, MemoryError, Warning):
        raise
    except Exception as error:  # A damaged archive fails in many ways.
        raise InputError(
            "The file is damaged, or no XLSX workbook. Save it again as .xlsx or CSV."
        ) from error


class _Parser(WorkSheetParser):
    """Yields only the cells that exist, whatever size a sheet claims to have."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        is_text = element.get("t") == "str"
        return cell | {"formula": element.find(FORMULA_TAG) is not None and not is_text}


class _Workbook:
    def __init__(self, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            most = min(limits.MAX_BYTES, 2**24 + limits.MAX_COMPRESSION * len(content))
            limits.check_limit(size, most, "bytes unpacked", "Save it as CSV.")
            # Programs that cannot calculate set this, and store 0 for each formula.
            self.stale = any(
                b'fullCalcOnLoad="1"' in archive.read(name)
                for name in archive.namelist()
                if name == "xl/workbook.xml"
            )
        self.book = openpyxl.load_workbook(
            io.BytesIO(content), read_only=True, data_only=True, keep_links=False
        )
        self.cells = 0

    def sheets(self) -> list[Sheet]:
        sheets = []
        for worksheet in self.book.worksheets:
            if worksheet.sheet_state != "visible":
                note(f"Sheet {worksheet.title!r} is hidden, and was not used.")
            elif (sheet := self._sheet(worksheet)).rows:
                sheets.append(sheet)
        if not sheets:
            raise InputError("The workbook is empty.")
        return sheets

    def _sheet(self, worksheet: Any) -> Sheet:
        sheet = Sheet([], title := worksheet.title)
        with worksheet._get_source() as source:
            parser = _Parser(
                source,
                worksheet._shared_strings,
                data_only=True,
                epoch=self.book.epoch,
                date_formats=self.book._date_formats,
                timedelta_formats=self.book._timedelta_formats,
            )
            for number, found in parser.parse():
                cells = {c["column"] - 1: self._cell(c) for c in found}
                filled = [k for k, cell in cells.items() if cell is not None]
                if filled:
                    self._count(width := max(filled) + 1)
                    row = SheetRow(number, [cells.get(k) for k in range(width)])
                    sheet.rows.append(row)

        lines = [*parser.row_dimensions.values(), *parser.column_dimensions.values()]
        if sheet.rows and any(line.get("hidden") in ("1", "true") for line in lines):
            note(f"Sheet {title!r} has hidden rows or columns. They were read too.")
        if parser.merged_cells:
            self._unmerge(sheet, parser.merged_cells.mergeCell)
        return sheet

    def _cell(self, found: dict[str, Any]) -> Cell:
        value = found["value"]
        if found["formula"] and (value is None or (self.stale and value == 0)):
            return _UNCOMPUTED
        if found["data_type"] == "e":
            return Unusable(f"holds the error {value}. Mend its formula.")
        if type(value) is int and value >= 0 and found["style_id"]:
            code = self.book._cell_styles[found["style_id"]].numFmtId
            custom = code - BUILTIN_FORMATS_MAX_SIZE
            shape = self.book._number_formats[custom] if custom >= 0 else ""
            if re.fullmatch("00+", shape):
                return str(value).zfill(len(shape))  # 7, shown as 007.
        return cell_of(value)

    def _unmerge(self, sheet: Sheet, areas: list[Any]) -> None:
        """Repeats a merged cell in the rows it spans, and a number across columns."""
        numbers, noted = [row.number for row in sheet.rows], False
        for area in areas:
            top = bisect_left(numbers, area.min_row)
            rows = sheet.rows[top : bisect_right(numbers, area.max_row)]
            left = area.min_col - 1
            if not rows or rows[0].number != area.min_row or left >= len(rows[0].cells):
                continue

            cell = rows[0].cells[left]
            is_text = cell is None or isinstance(cell, str)
            right = left + 1 if is_text else area.max_col
            self._count(len(rows) * right)
            for row in rows:
                row.cells.extend([None] * (right - len(row.cells)))
                row.cells[left:right] = [cell] * (right - left)
            if not is_text and not noted:
                noted = True
                at = sheet.place(area.min_row, left)
                note(f"{at} is merged. Its value counts for each cell that it spans.")

    def _count(self, cells: int) -> None:
        self.cells += cells
        limits.check_cells(self.cells)
