"""Cells as a file holds them, before any has a meaning."""

import datetime as dt
import math
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

from splitmodel._files.limits import check_cells
from splitmodel._support import InputError

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Clock:
    """A duration in hours and minutes."""

    hours: float


@dataclass(frozen=True)
class Unusable:
    """What is no number. It is an error only in a column that is used."""

    fault: str
    text: str | None = None  # Set if the cell can still serve as a name.


Cell = str | float | Clock | Unusable | None


class SheetRow(NamedTuple):
    number: int
    cells: list[Cell]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count(None)


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. Only text has a delimiter, only a sheet a name."""

    rows: list[SheetRow]
    name: str = ""
    delimiter: str = ""
    ends_abruptly: bool = False

    def place(self, row: int, column: int | None = None) -> str:
        """Names a row by its number, or a cell, as a spreadsheet shows them."""
        place = f"Sheet {self.name!r}, row {row}" if self.name else f"Row {row}"
        return place if column is None else f"{place}, column {letters(column)}"


def letters(column: int) -> str:
    """Returns A for 0, and AA for 26."""
    before = letters(column // 26 - 1) if column >= 26 else ""
    return before + chr(ord("A") + column % 26)


def tidy(text: str) -> str | None:
    """Drops the differences that nobody can see, such as spaces at the ends."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
        text = text.strip("\ufeff\u200b")
    return text.strip().rstrip("\0").rstrip() or None


def shown(cell: Cell) -> str:
    """Returns a cell as text."""
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 1e17 else repr(cell)
    if isinstance(cell, Clock):
        return "{:.0f}:{:02.0f}".format(*divmod(round(60 * cell.hours, 0), 60))
    if isinstance(cell, Unusable):
        return cell.text or ""
    return cell or ""


def cell_of(value: object) -> Cell:
    """Returns the cell for a value of a frame or a workbook."""
    if value is None or isinstance(value, str):
        return (value and tidy(value)) or None
    if isinstance(value, int) and abs(value) > 2**53:
        return str(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return None if math.isnan(value) else float(value)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value, None) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        return Clock(value.total_seconds() / 3600)

    text = str(value).removesuffix(" 00:00:00")
    if isinstance(value, dt.date):
        return Unusable(
            f"holds the date {text}. Give a number, counted from the plan's start.",
            text,
        )
    return Unusable(f"holds {text:.40}, which is no number. Give a number.", text)


def is_frame(source: object) -> bool:
    return hasattr(source, "columns") and hasattr(source, "itertuples")


def read_frame(frame: "DataFrame", name: str = "") -> Sheet:
    """Reads without importing pandas. An index counts unless it only numbers rows."""
    if frame.columns.nlevels > 1:
        raise InputError("The columns have several levels. Give them one.")
    check_cells(frame.size)
    header = list(frame.columns)
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        header = [*frame.index.names, *header]
        frame = frame.reset_index(allow_duplicates=True)

    body = frame.astype(object).where(frame.notna(), None).itertuples(False, None)
    numbered = enumerate([header, *body], start=1)
    rows = (SheetRow(k, list(map(cell_of, row))) for k, row in numbered)
    return Sheet([row for row in rows if row.filled], name)
