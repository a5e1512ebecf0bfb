"""CSV and its kin, with any usual delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from splitmodel._files.limits import check_cells
from splitmodel._files.tables.grid import Cell, Grid, Row, shown, tidy
from splitmodel._files.tables.table import HEADER_WITHIN, headings_of
from splitmodel._support import InputError, guarded, unguarded

_DELIMITERS = "\t", ";", ",", "|"  # A tie goes to the first: commas are in numbers too.


def read_delimited(text: str) -> Grid:
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda d: _fit(text[: 2**20], d))
    check_cells(text.count(delimiter) + max(text.count("\n"), text.count("\r")))
    rows = list(_rows(text, delimiter, strict=True))
    abrupt = not text.endswith(("\n", "\r"))
    return Grid(rows, delimiter=delimiter, ends_abruptly=abrupt)


def write_delimited(rows: Iterable[Sequence[Cell]], path: Path, delimiter: str) -> None:
    """Writes UTF-8, with the mark that Excel needs if there is more than ASCII."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(map(_text, row) for row in rows)
    text = buffer.getvalue()
    encoding = "ascii" if text.isascii() else "utf-8-sig"
    path.write_bytes(text.encode(encoding, errors="backslashreplace"))


def _text(cell: Cell) -> str:
    return guarded(cell) if isinstance(cell, str) else shown(cell)


def _cell(text: str) -> Cell:
    return tidy(unguarded(text))


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    lines, number = io.StringIO(text, newline=""), 0
    try:
        reader = csv.reader(
            lines, delimiter=delimiter, skipinitialspace=True, strict=strict
        )
        for number, fields in enumerate(reader, start=1):
            if any(cells := list(map(_cell, fields))):
                yield Row(number, cells)
    except (csv.Error, ValueError) as error:
        if strict:
            raise InputError(
                f"Row {number + 1} is damaged ({error}). Close its quotes, or save the "
                "file again."
            ) from None


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """Rates a delimiter by the headings that it shows, then by rows of one length."""
    rows = list(islice(_rows(text, delimiter, strict=False), HEADER_WITHIN))
    split = [row.cells for row in rows if len(row.cells) > 1]
    known = (sum(bool(h.role) for h in headings_of(cells[:100])) for cells in split)
    lengths = Counter(map(len, split))
    return max(known, default=0), max(lengths.values(), default=0)
