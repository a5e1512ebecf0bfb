"""Sheets to be written, before any format has its say."""

import math
import re
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from splitmodel._files.tables.cells import Cell
from splitmodel._support.wording import printable

MAX_TEXT = 30_000  # Characters. A cell holds few more.
DECIMALS = 2
MAX_DECIMALS = 8  # With more, a column takes the general format.
SIGNIFICANT_DIGITS = 3  # Of a column's largest number, where that is small.

Value = Cell | datetime


class Page(NamedTuple):
    """A sheet for people, which is not read back. Its first row is the header."""

    title: str
    rows: Sequence[Sequence[Value]]
    marked: frozenset[int] = frozenset()  # The rows that need attention.


def for_a_cell(text: str) -> str:
    """Returns a text that a workbook holds. It would read _x0041_ as an A."""
    return re.sub("_x(?=[0-9A-F]{4}_)", "_X", printable(text))[:MAX_TEXT]


def decimals(column: Sequence[Value]) -> int:
    """Returns how many decimals a column shows: no more than its numbers have."""
    numbers = [abs(v) for v in column if isinstance(v, float) and math.isfinite(v)]
    largest = max(numbers, default=0) or 1
    most = max(DECIMALS, SIGNIFICANT_DIGITS - math.ceil(math.log10(largest)))
    for places in range(min(most, MAX_DECIMALS)):
        if all(math.isclose(number, round(number, places)) for number in numbers):
            return places
    return most
