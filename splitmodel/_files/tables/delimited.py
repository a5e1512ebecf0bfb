"""CSV and its kin, with any usual delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

from splitmodel._files.limits import check_cells
from splitmodel._files.tables.cells import Cell, Sheet, SheetRow, shown, tidy
from splitmodel._files.tables.table import HEADER_WITHIN, HEADINGS_WITHIN, headings_of
from splitmodel._support import InputError, guarded, unguarded

_DELIMITERS = "\t", ";", ",", "|"  # A tie goes to the first: commas are in numbers too.


def read_delimited(text: str) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda d: _fit(text[: 2**20], d))
    check_cells(text.count(delimiter) + max(text.count("\n"), text.count("\r")))
    rows = list(_rows(text, delimiter, strict=True))
    abrupt = not text.endswith(("\n", "\r"))
    return Sheet(rows, delimiter=delimiter, ends_abruptly=abrupt)


def write_delimited(rows: Iterable[Sequence[Cell]], path: Path, delimiter: str) -> None:
    """Writes UTF-8, with the mark that Excel needs if there is more than ASCII."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows(map(_text, row) for row in rows)
    text = buffer.getvalue()
    encoding = "ascii" if text.isascii() else "utf-8-sig"
    path.write_bytes(text.encode(encoding, errors="backslashreplace"))


def _text(cell: Cell) -> str:
    return guarded(cell) if isinstance(cell, str) else shown(cell)


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[SheetRow]:
    lines, number = io.StringIO(text, newline=""), 0
    try:
        reader = csv.reader(
            lines, delimiter=delimiter, skipinitialspace=True, strict=strict
        )
        for number, fields in enumerate(reader, start=1):
            cells: list[Cell] = [tidy(unguarded(field)) for field in fields]
            if any(cells):
                yield SheetRow(number, cells)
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
    headers = (headings_of(cells[:HEADINGS_WITHIN]) for cells in split)
    known = (sum(bool(h.role) for h in header) for header in headers)
    lengths = Counter(map(len, split))
    return max(known, default=0), max(lengths.values(), default=0)
