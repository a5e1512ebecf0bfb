"""Reading OpenDocument spreadsheets.

The XML is read directly: calamine tells nothing of their errors and merged cells.
"""

import datetime as dt
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from splitmodel._files import limits
from splitmodel._files.tables.cells import Cell, Sheet, SheetRow, cell_of
from splitmodel._files.tables.workbook import (
    PASSWORD,
    UNCOMPUTED,
    Area,
    Workbook,
    error_cell,
    number_cell,
)
from splitmodel._support import InputError

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SPACES = {_TEXT + "tab": "\t", _TEXT + "line-break": "\n", _TEXT + "s": " "}
_MAX_SPACES = 1000

_Events = Iterator[tuple[str, Element]]


def read_ods(archive: ZipFile) -> list[Sheet]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise InputError(PASSWORD)
    book, styles = Workbook(), _Styles()
    if "styles.xml" in archive.namelist():
        styles.learn(fromstring(archive.read("styles.xml")))

    with archive.open("content.xml") as file:
        events = iterparse(file, ("start", "end"))
        for event, element in events:
            if event == "end" and element.tag == _OFFICE + "automatic-styles":
                styles.learn(element)
            elif event == "start" and element.tag == _TABLE + "table":
                name = element.get(_TABLE + "name", "")
                _add(book, name, _Table(element, events, styles))
    return book.sheets


def _add(book: Workbook, name: str, table: "_Table") -> None:
    if table.is_hidden:
        book.skip_hidden(name)
    elif book.add(name, table.rows(), table.merged) and table.has_hidden_lines:
        book.note_hidden_lines(name)


class _Styles:
    """The styles that hide a sheet, and those that show zeros before a number."""

    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self.digits: dict[str, int] = {}

    def learn(self, root: Element) -> None:
        for shape in root.iter(_NUMBER + "number-style"):
            if len(shape) == 1 and shape[0].get(_NUMBER + "decimal-places") == "0":
                digits = int(shape[0].get(_NUMBER + "min-integer-digits", 0))
                self.digits[shape.attrib[_STYLE + "name"]] = digits
        for style in root.iter(_STYLE + "style"):
            name = style.attrib[_STYLE + "name"]
            parent = style.get(_STYLE + "parent-style-name", "")
            source = style.get(_STYLE + "data-style-name", parent)
            self.digits[name] = self.digits.get(source, 0)
            if any(part.get(_TABLE + "display") == "false" for part in style):
                self.hidden.add(name)


class _Table:
    """A sheet. Its merged areas and hidden lines are known once its rows are read."""

    def __init__(self, element: Element, events: _Events, styles: _Styles) -> None:
        self.is_hidden = element.get(_TABLE + "style-name") in styles.hidden
        self.has_hidden_lines = False
        self.merged: list[Area] = []
        self._element, self._events, self._styles = element, events, styles
        self._column_styles: list[str] = []

    def rows(self) -> Iterator[SheetRow]:
        number = 1
        for event, element in self._events:
            if event == "start":
                continue
            if element is self._element:
                return
            if element.get(_TABLE + "visibility", "visible") != "visible":
                self.has_hidden_lines = True
            if element.tag == _TABLE + "table-column":
                repeats = _count(element, "columns-repeated")
                limits.check_cells(len(self._column_styles) + repeats)
                style = element.get(_TABLE + "default-cell-style-name", "")
                self._column_styles += [style] * repeats
            elif element.tag == _TABLE + "table-row":
                repeats = _count(element, "rows-repeated")
                if cells := self._cells(element, number, repeats):
                    limits.check_cells(repeats * len(cells))
                    for copy in range(number, number + repeats):
                        yield SheetRow(copy, cells.copy())
                number += repeats
                element.clear()

    def _cells(self, row: Element, number: int, copies: int) -> list[Cell]:
        cells: list[Cell] = []
        column = 0
        for element in row:
            repeats = _count(element, "columns-repeated")
            is_covered = element.tag != _TABLE + "table-cell"
            cell = None if is_covered else _cell(element, self._digits(element, column))
            if cell is not None:
                limits.check_cells(column + repeats)
                cells += [None] * (column - len(cells)) + [cell] * repeats
                height = _count(element, "rows-spanned")
                width = _count(element, "columns-spanned")
                if height * width > 1:
                    bottom = number + max(height, copies) - 1
                    self.merged.append(Area(number, bottom, column, column + width - 1))
            column += repeats
        return cells

    def _digits(self, cell: Element, column: int) -> int:
        known = column < len(self._column_styles)
        default = self._column_styles[column] if known else ""
        return self._styles.digits.get(cell.get(_TABLE + "style-name", default), 0)


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _cell(cell: Element, digits: int) -> Cell:
    kind, formula = cell.get(_OFFICE + "value-type"), cell.get(_TABLE + "formula")
    paragraphs = cell.findall(_TEXT + "p")
    if cell.get(_CALC + "value-type") == "error":
        return error_cell(" ".join(map(_text, paragraphs)))
    if formula in ("of:=TRUE()", "of:=FALSE()"):
        return cell_of(formula == "of:=TRUE()")
    if kind in ("float", "percentage", "currency"):
        value = cell.get(_OFFICE + "value")
        return number_cell(float(value), digits) if value else UNCOMPUTED
    if kind == "date":
        return cell_of(dt.datetime.fromisoformat(cell.attrib[_OFFICE + "date-value"]))
    if kind == "time":
        return cell_of(_duration(cell.attrib[_OFFICE + "time-value"]))
    if kind == "boolean":
        return cell_of(cell.get(_OFFICE + "boolean-value") == "true")
    if formula and kind is None and not paragraphs:
        return UNCOMPUTED
    text = cell.get(_OFFICE + "string-value") or "\n".join(map(_text, paragraphs))
    return cell_of(text)


def _text(element: Element) -> str:
    if element.tag in _SPACES:
        count = int(element.get(_TEXT + "c", 1))
        limits.check_limit(
            count, _MAX_SPACES, "spaces in a row in a cell", "Remove them."
        )
        return _SPACES[element.tag] * count
    parts = (_text(child) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(parts)


def _duration(text: str) -> dt.timedelta:
    """Reads a duration of ISO 8601, such as PT26H15M00S."""
    if not (match := _DURATION.fullmatch(text)):
        raise ValueError(f"{text!r:.40} is no duration.")
    days, hours, minutes, seconds = map(float, match.groups("0")[1:])
    length = dt.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return -length if match[1] else length
