"""NumberReader as people type them: 12.5, 12,5, 1 234,5 and 1:30."""

import math
import re
import unicodedata
from functools import cached_property

import numpy as np

from splitmodel._files.notes import note
from splitmodel._files.tables.cells import Cell, Clock, Unusable
from splitmodel._files.tables.table import Table
from splitmodel._problem import Bools, Floats
from splitmodel._support import InputError

BARS = {"-", "–", "—", "x", "n/a", "na", "inf", "infinity", "∞", "null", "none"}

_SPELLINGS = {  # By decimal mark.
    mark: re.compile(
        rf"[+-]?(\d+|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+|(?=[{mark}]\d))"
        rf"([{mark}]\d*)?(e[+-]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def readings(text: str) -> dict[str, float]:
    """Returns the value of a text under each decimal mark that can explain it."""
    text = unicodedata.normalize("NFKC", text).lower().replace("−", "-")
    return {
        mark: float(re.sub(rf"[^\de+\-{mark}]", "", text).replace(",", "."))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }


def is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(readings(cell) or _CLOCK.fullmatch(cell))
    return isinstance(cell, float | Clock)


class NumberReader:
    """Reads the numeric columns of a table, which share one decimal mark.

    1,234 and 1.234 have two readings each. Other numbers of the table may settle
    which is meant; otherwise only the point in a file without semicolons is trusted.
    """

    def __init__(self, table: Table, columns: list[int]) -> None:
        self._table, self._columns, self._noted = table, columns, False

    def read(self, column: int) -> tuple[Floats, Bools]:
        """Returns the values, and which are hours that were given like 1:30.

        An empty cell is NaN, and one that bars the pair is infinity.
        """
        known: dict[Cell, float | Clock] = {None: math.nan}
        cells = self._table.columns[column]
        for entry, cell in enumerate(cells):
            if cell not in known:
                try:
                    known[cell] = self._value(cell, column, entry)
                except InputError as fault:
                    place = self._table.place(column, entry)
                    raise InputError(f"{place} {fault}") from None
        found = [known[cell] for cell in cells]
        values = [n.hours if isinstance(n, Clock) else n for n in found]
        return np.array(values), np.array([isinstance(n, Clock) for n in found])

    def _value(self, cell: Cell, column: int, entry: int) -> float | Clock:
        if isinstance(cell, Unusable):
            raise InputError(cell.fault)
        if not isinstance(cell, str):
            return math.nan if cell is None else cell
        if cell.isdecimal() and len(cell) < 100:
            return float(cell)
        if cell.lower() in BARS:
            return math.inf
        if clock := _CLOCK.fullmatch(cell):
            hours, minutes, seconds = map(float, clock.groups("0"))
            return Clock((3600 * hours + 60 * minutes + seconds) / 3600)

        found = readings(cell)
        if not found:
            raise InputError(f"holds {cell!r:.40}, which is no number. Give a number.")
        if len(set(found.values())) > 1:
            return self._choose(cell, found, self._table.place(column, entry))
        if math.isinf(value := next(iter(found.values()))):
            raise InputError(f"holds {cell!r:.40}, which is too large.")
        return value

    def _choose(self, text: str, found: dict[str, float], place: str) -> float:
        delimiter = self._table.sheet.delimiter
        if len(self._marks) == 1:
            (mark,) = self._marks
        elif "." in text and not self._marks and delimiter != ";":
            mark = "."
        else:
            small, large = sorted(found.values())
            raise InputError(
                f"holds {text!r}, which may mean {small:g} or {large:g}. Write "
                f"{large:g} without a separator, or add a 0 to the decimals: {text}0."
            )

        ours = self._table.having("format")
        sure = mark in text and (self._marks or delimiter == "," or ours)
        if not sure and not self._noted:
            self._noted = True
            note(f"{place}: {text!r} was read as {found[mark]:g}, and others alike.")
        return found[mark]

    @cached_property
    def _marks(self) -> set[str]:
        """The decimal marks that some number of the table cannot do without."""
        cells = {cell for k in self._columns for cell in self._table.columns[k]}
        found = (readings(cell) for cell in cells if isinstance(cell, str))
        return {mark for marks in found if len(marks) == 1 for mark in marks}
