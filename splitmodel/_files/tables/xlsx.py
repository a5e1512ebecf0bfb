"""Reading XLSX workbooks.

Calamine reads the values. It takes an error or a formula without its value for an
empty cell, and hides number formats, so such cells are looked up in the sheet's XML.
"""

import datetime as dt
import io
import os
import pickle
import posixpath
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from splitmodel._files import limits
from splitmodel._files.tables.cells import Cell, Sheet, SheetRow, cell_of
from splitmodel._files.tables.workbook import (
    UNCOMPUTED,
    Area,
    Workbook,
    error_cell,
    number_cell,
    padded_digits,
)
from splitmodel._support import InputError

_Rows = dict[int, list[object]]
_Corners = tuple[tuple[int, int], tuple[int, int]]

# Each pattern starts with a literal, which makes the search of a large sheet fast.
_FORMULA = rb"f(?<=[<:]f)[\s/>]"
_ERRORS = rb'"e"', rb"'e'"
_LONG_INTEGER = rb"v>-?\d{16,}<"
_HIDDEN = rb"""hidden=["'](1|true)"""


def read_xlsx(archive: ZipFile, content: bytes) -> list[Sheet]:
    parts, book = _Parts(archive), Workbook()
    for name in parts.hidden:
        book.skip_hidden(name)

    values = _values(content, list(parts.visible))
    for (name, path), (rows, corners) in zip(
        parts.visible.items(), values, strict=True
    ):
        xml = archive.read(path)
        merged = [Area(a[0] + 1, b[0] + 1, a[1], b[1]) for a, b in corners]
        sheet = book.add(name, _rows(rows, parts.special_cells(xml)), merged)
        if sheet and re.search(_HIDDEN, xml):
            book.note_hidden_lines(name)
    return book.sheets


def _values(content: bytes, names: list[str]) -> list[tuple[_Rows, list[_Corners]]]:
    """Returns the rows and the merged areas of each sheet, as calamine reads them."""
    process = subprocess.run(
        [sys.executable, "-P", Path(__file__).with_name("xlsx_values.py")],
        input=pickle.dumps((content, names, limits.MAX_CELLS)),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )
    if re.search(rb"Cell limit exceeded|memory allocation|MemoryError", process.stderr):
        raise InputError(
            "A sheet spans too many cells. Delete those that lie far from its table, "
            "or save it as CSV."
        )
    if process.returncode:
        raise ValueError(process.stderr.decode(errors="replace"))
    sheets, cells_left = pickle.loads(process.stdout)
    limits.check_cells(limits.MAX_CELLS - cells_left)
    return sheets


def _rows(rows: _Rows, special: dict[int, dict[int, Cell]]) -> Iterator[SheetRow]:
    convert = lru_cache(maxsize=None, typed=True)(_cell)
    for number in sorted(rows.keys() | special.keys()):
        cells = [v if type(v) is float else convert(v) for v in rows.pop(number, ())]
        if number in special:
            for column, cell in special[number].items():
                cells.extend([None] * (column + 1 - len(cells)))
                cells[column] = cell
        yield SheetRow(number, cells)


def _cell(value: object) -> Cell:
    if type(value) is dt.date:
        value = dt.datetime.combine(value, dt.time())
    return cell_of(value)


class _Parts:
    """What the XML of a workbook says besides its values."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        main = dict(self._links("").values())["officeDocument"]
        root, links = fromstring(archive.read(main)), self._links(main)

        self.hidden: list[str] = []
        self.visible: dict[str, str] = {}  # The path of each sheet.
        for sheet in root.iterfind("{*}sheets/{*}sheet"):
            link = next(v for key, v in sheet.items() if key.endswith("}id"))
            kind, path = links[link]
            if sheet.get("state", "visible") != "visible":
                self.hidden.append(sheet.attrib["name"])
            elif kind == "worksheet":
                self.visible[sheet.attrib["name"]] = path

        # Programs that cannot calculate set this, and store 0 for each formula.
        self._stale = any(
            settings.get("fullCalcOnLoad") in ("1", "true")
            for settings in root.iterfind("{*}calcPr")
        )
        styles = dict(links.values()).get("styles")
        self._digits = _padding(fromstring(archive.read(styles))) if styles else {}

    def special_cells(self, xml: bytes) -> dict[int, dict[int, Cell]]:
        """Returns, by row and column, the cells that are more than their value."""
        found: dict[int, dict[int, Cell]] = {}
        signs = _FORMULA, *_ERRORS, _LONG_INTEGER
        if not self._digits and not any(re.search(sign, xml) for sign in signs):
            return found

        number = 0
        for _, row in iterparse(io.BytesIO(xml)):
            if not row.tag.endswith("}row"):
                continue
            number, column = int(row.get("r", number + 1)), -1
            namespace = row.tag.removesuffix("row")
            for element in row.findall(namespace + "c"):
                place = element.get("r", "").rstrip("0123456789")
                column = _column(place) if place else column + 1
                if (cell := self._special(element, namespace)) is not None:
                    found.setdefault(number, {})[column] = cell
            row.clear()
        return found

    def _special(self, cell: Element, namespace: str) -> Cell:
        kind, value = cell.get("t", "n"), cell.findtext(namespace + "v")
        if kind == "e" and value:
            return error_cell(value)
        if kind not in ("str", "inlineStr") and cell.find(namespace + "f") is not None:
            stale_zero = self._stale and kind in ("n", "b") and float(value or 0) == 0
            if not value or stale_zero:
                return UNCOMPUTED
        if kind == "n" and value:
            if len(value) >= 16 and value.removeprefix("-").isdigit():
                return cell_of(int(value))
            if digits := self._digits.get(cell.get("s", "0")):
                return number_cell(float(value), digits)
        return None

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """Returns, by their keys, the kind and path of the parts that a part uses."""
        folder, name = posixpath.split(part)
        xml = self._archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))
        links = {}
        for link in fromstring(xml):
            path = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
            kind = posixpath.basename(link.attrib["Type"])
            links[link.attrib["Id"]] = kind, path.lstrip("/")
        return links


def _padding(styles: Element) -> dict[str, int]:
    """Returns the digits of each style that shows zeros before a number."""
    formats = {
        shape.get("numFmtId"): padded_digits(shape.get("formatCode", ""))
        for shape in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(index): digits
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (digits := formats.get(style.get("numFmtId")))
    }


@lru_cache(maxsize=2**14)
def _column(letters: str) -> int:
    """Returns 0 for A, and 26 for AA."""
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"{letters!r:.20} is no column.")
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
