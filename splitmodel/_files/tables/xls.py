"""Reading the XLS workbooks of Excel 97 to 2003, with xlrd, which tells of errors."""

import datetime as dt
import io
import re

import olefile
import xlrd

from splitmodel._files.tables.cells import Cell, Sheet, SheetRow, cell_of
from splitmodel._files.tables.workbook import (
    PASSWORD,
    Area,
    Workbook,
    error_cell,
    number_cell,
    padded_digits,
)
from splitmodel._support import InputError

_ELAPSED_TIME = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)


def read_xls(content: bytes) -> list[Sheet]:
    book = Workbook()
    with _opened(content) as source:
        for index in range(source.nsheets):
            _add(book, source.sheet_by_index(index))
            source.unload_sheet(index)
    return book.sheets


def _opened(content: bytes) -> xlrd.Book:
    try:
        return xlrd.open_workbook(
            file_contents=_records(content),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(PASSWORD) from None
        raise


def _records(content: bytes) -> bytes:
    """Opens the container. On a damaged one, xlrd's own reader may never end."""
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        if container.exists("EncryptedPackage"):  # An XLSX workbook with a password.
            raise InputError(PASSWORD)
        name = "Workbook" if container.exists("Workbook") else "Book"
        if max(container.get_size(name), container.root.size) > len(content):
            raise ValueError("A part is larger than the file.")
        return container.openstream(name).read()


def _add(book: Workbook, sheet: xlrd.sheet.Sheet) -> None:
    if sheet.visibility:
        book.skip_hidden(sheet.name)
        return
    rows = (
        SheetRow(number, [_cell(cell, sheet.book) for cell in row])
        for number, row in enumerate(sheet.get_rows(), start=1)
    )
    merged = [
        Area(top + 1, below, left, beyond - 1)
        for top, below, left, beyond in sheet.merged_cells
    ]
    lines = [*sheet.rowinfo_map.values(), *sheet.colinfo_map.values()]
    if book.add(sheet.name, rows, merged) and any(line.hidden for line in lines):
        book.note_hidden_lines(sheet.name)


def _cell(cell: xlrd.sheet.Cell, source: xlrd.Book) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return cell_of(bool(cell.value))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell_of(cell.value)

    known = source.format_map.get(source.xf_list[cell.xf_index].format_key)
    shape = (known and known.format_str) or ""
    is_date = cell.ctype == xlrd.XL_CELL_DATE
    try:
        if _ELAPSED_TIME.search(shape) or (is_date and 0 <= cell.value < 1):
            return cell_of(dt.timedelta(days=cell.value))
        if is_date:
            return cell_of(xlrd.xldate_as_datetime(cell.value, source.datemode))
    except OverflowError:
        return error_cell("#VALUE!")
    return number_cell(float(cell.value), padded_digits(shape))
