"""Finding the header and the body of a sheet."""

import re
from dataclasses import dataclass, replace

from splitmodel._files.limits import check_cells
from splitmodel._files.notes import note
from splitmodel._files.tables.cells import (
    Cell,
    Sheet,
    SheetRow,
    Unusable,
    letters,
    shown,
)
from splitmodel._files.tables.roles import SYMBOLS, Heading, heading
from splitmodel._support import InputError

HEADER_WITHIN = 50  # Rows.
HEADINGS_WITHIN = 100  # Cells of a row that tell whether it is a header.

_TOTAL = re.compile(r"(grand|sub)?totals?|sum|summe|gesamt|average")


@dataclass(frozen=True)
class Table:
    """Columns under headings. If transposed, a column is a row of the file."""

    sheet: Sheet
    headings: list[Heading]
    columns: list[list[Cell]]
    across: list[int]  # The file's position of each column,
    along: list[int]  # and of each entry of a column, after that of its heading.
    transposed: bool = False

    @classmethod
    def under(cls, sheet: Sheet, header: int) -> "Table":
        """Returns the table whose header is the sheet's row at that position."""
        top, *body = sheet.rows[header:]
        if header:
            first = next(cell for cell in sheet.rows[0].cells if cell is not None)
            note(
                f"{sheet.place(top.number)} is the header. What stands above it "
                f"({shown(first)!r:.40}) was not used."
            )
        if not body:
            raise InputError(
                f"{sheet.place(top.number)} is a header with no rows below."
            )
        if sheet.delimiter:
            _check_lengths(sheet, top, body)

        rows = [top, *body]
        used = sorted({k for r in rows for k, c in enumerate(r.cells) if c is not None})
        check_cells(len(rows) * len(used))
        full = [[r.cells[k] if k < len(r.cells) else None for r in rows] for k in used]
        return cls(
            sheet,
            headings_of([column[0] for column in full]),
            [column[1:] for column in full],
            used,
            [row.number for row in rows],
        )

    def __len__(self) -> int:
        return len(self.along) - 1

    def having(self, role: str) -> list[int]:
        return [k for k, found in enumerate(self.headings) if found.role == role]

    def place(self, column: int, entry: int = -1) -> str:
        """Names a cell, or by default the column's heading."""
        row, at = self.along[entry + 1], self.across[column]
        place = self.sheet.place(*((at, row) if self.transposed else (row, at)))
        title = self.headings[column].text
        return f"{place} ({title:.40})" if title and entry >= 0 else place

    def title(self, column: int) -> str:
        at = self.across[column]
        name = f"row {at}" if self.transposed else f"column {letters(at)}"
        name += f" of sheet {self.sheet.name!r}" if self.sheet.name else ""
        text = self.headings[column].text
        return f"{text!r:.40} ({name})" if text else name

    def names(self, column: int) -> list[str]:
        """Returns a column as text, which is empty for an empty cell."""
        for entry, cell in enumerate(self.columns[column]):
            if isinstance(cell, Unusable) and cell.text is None:
                raise InputError(f"{self.place(column, entry)} {cell.fault}")
        return [shown(cell) for cell in self.columns[column]]

    def setting(self, role: str) -> str | None:
        """Returns the one value of a column that speaks of the whole file."""
        for column in self.having(role):
            names = self.names(column)
            first, *others = [*dict.fromkeys(filter(None, names))] or [""]
            if others:
                raise InputError(
                    f"{self.place(column, names.index(others[0]))} differs from "
                    f"{first!r:.40} above. A file has one {role}."
                )
            return first or None
        return None

    def flipped(self) -> "Table":
        """Turns a table with a machine a row into one with a job a row."""
        jobs: list[Cell] = [found.text or None for found in self.headings[1:]]
        return Table(
            self.sheet,
            [Heading("", "job"), *map(heading, self.names(0))],
            [jobs, *map(list, zip(*self.columns[1:], strict=True))],
            self.along,
            self.across,
            transposed=True,
        )

    def without_total(self, key: int) -> "Table":
        """Drops a last row that is labelled as a total, and refuses any other."""
        pairs = zip(self.columns[key], self.columns[0], strict=True)
        totals = [k for k, (job, first) in enumerate(pairs) if _is_total(job, first)]
        if not totals:
            return self
        if totals[0] < len(self) - len(totals) or totals[0] == 0:
            raise InputError(
                f"{self.place(key, totals[0])} seems to begin a total. Remove it, or "
                "rename the job."
            )
        note(f"{self.place(key, totals[0])} begins a total, which was not used.")
        kept = totals[0]
        columns = [column[:kept] for column in self.columns]
        return replace(self, columns=columns, along=self.along[: kept + 1])


def _is_total(job: Cell, first: Cell) -> bool:
    if not isinstance(label := first if job is None else job, str):
        return False
    return bool(_TOTAL.fullmatch(label.lower().replace(" ", "").rstrip(":")))


def headings_of(cells: list[Cell]) -> list[Heading]:
    """Reads a header. The papers' letters count unless machines are lettered."""
    texts = [shown(cell) for cell in cells]
    found = [heading(text) for text in texts]
    single = {text.lower() for text in texts if len(text) == 1}
    if "p" in single and single <= {*SYMBOLS, "d"}:
        return [h._replace(role=SYMBOLS.get(h.text.lower(), h.role)) for h in found]
    return found


def find_header(sheet: Sheet) -> int | None:
    """Returns the position of the fullest early row that has a heading we know."""
    rows = sheet.rows[:HEADER_WITHIN]
    least = min(2, max((row.filled for row in rows), default=0))
    roles = [{h.role for h in headings_of(row.cells[:HEADINGS_WITHIN])} for row in rows]
    guess = guess_header(sheet)
    for wanted in ({"job"}, {"processing", "machine", "family", "order"}):
        fitting = [
            k
            for k, row in enumerate(rows)
            if roles[k] & wanted and row.filled >= least
            if guess is None or k <= guess or not _is_record(row)
        ]
        if fitting:
            return max(fitting, key=lambda k: rows[k].filled)
    return None


def _is_record(row: SheetRow) -> bool:
    """Whether a row may be a job's, whose name (say Item) is a weak heading."""
    found = headings_of(row.cells[:HEADINGS_WITHIN])
    certain = any(h.role and not h.weak for h in found)
    return not certain and any(h.text[:1].isdigit() for h in found)


def guess_header(sheet: Sheet) -> int | None:
    """Returns the position of the first row that is about as full as any."""
    rows = sheet.rows[:HEADER_WITHIN]
    most = max((row.filled for row in rows), default=0)
    wide = (k for k, row in enumerate(rows) if row.filled >= max(most - 1, 2))
    return next(wide, None)


def _check_lengths(sheet: Sheet, header: SheetRow, body: list[SheetRow]) -> None:
    width = max(k for k, cell in enumerate(header.cells) if cell is not None) + 1
    for row in body:
        if len(row.cells) > len(header.cells) and any(row.cells[width:]):
            raise InputError(
                f"{sheet.place(row.number)} has {len(row.cells)} cells, but the header "
                f"has {len(header.cells)}. Put quotes around a name or number that "
                f"holds {sheet.delimiter!r}, or add a heading."
            )
    if sheet.ends_abruptly and len(body[-1].cells) < width:
        raise InputError(
            f"{sheet.place(body[-1].number)} ends after {len(body[-1].cells)} of "
            f"{width} cells. The file seems cut off: save it again, or complete it."
        )
    if short := [row.number for row in body if len(row.cells) < width]:
        note(
            f"{sheet.place(short[0])} has fewer cells than the header. Those missing "
            "were taken to be the last ones, and empty."
        )
