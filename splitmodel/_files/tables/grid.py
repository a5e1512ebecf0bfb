"""Cells as a file holds them, before any has a meaning."""

import unicodedata
from dataclasses import dataclass
from typing import NamedTuple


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


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count(None)


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty. Only text has a delimiter, only a sheet a name."""

    rows: list[Row]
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
