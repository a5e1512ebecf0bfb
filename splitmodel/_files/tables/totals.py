"""Rows that add up other rows, and are no work of their own."""

import math
import re

from splitmodel._files.notes import note
from splitmodel._files.tables.cells import Cell, shown
from splitmodel._files.tables.headings import heading
from splitmodel._files.tables.numbers import possible_values
from splitmodel._files.tables.roles import LABELS, NUMBERS, TOTALS, words
from splitmodel._files.tables.table import Table
from splitmodel._support import InputError

ROUNDING = 0.005  # By this share, a shown total may differ from the sum of shown rows.

_HINT = re.compile("tota|sum|gesamt|ergebnis|somme|average", re.IGNORECASE)
_ADDITIONS = {"grand", "sub", "sous", "general", "overall", "all", "of", "de"}


def without_totals(table: Table, key: int) -> Table:
    """Drops the totals and subtotals. The column ``key`` names the rows."""
    labels = _labels(table, key)
    totals: list[int] = []
    for row, (column, rest) in sorted(labels.items()):
        plain = not rest or heading(" ".join(rest)).role in NUMBERS
        plain = plain or table.columns[key][row] is None
        is_last = row > 0 and all(k in labels for k in range(row, len(table)))
        if (plain and is_last) or _adds_up(table, row, labels, plain):
            totals.append(row)
        elif plain:
            raise InputError(
                f"{table.place(column, row)} seems to begin a total, but is not the "
                "sum of the rows beside it. Remove it, or rename the job."
            )
    if not totals:
        return table

    place = table.place(labels[totals[0]][0], totals[0])
    more = f" Nor were {len(totals) - 1} more." if len(totals) > 1 else ""
    note(
        f"{place} begins a total, which was not used.{more}",
        f"{len(totals)} rows of totals" if more else "a row of totals",
    )
    return table.rows(sorted(set(range(len(table))) - set(totals)))


def _labels(table: Table, key: int) -> dict[int, tuple[int, list[str]]]:
    """Returns for each row with a word for a total its column, and its other words."""
    found = {}
    for column in dict.fromkeys([0, *table.having(*LABELS), key]):
        texts = (c for c in table.filled(column) if isinstance(c, str))
        parts: dict[Cell, list[str]] = {t: words(t) for t in texts if _HINT.search(t)}
        for row, cell in enumerate(table.columns[column] if parts else []):
            if set(said := parts.get(cell, [])) & set(TOTALS):
                rest = [w for w in said if w not in TOTALS and w not in _ADDITIONS]
                if column == key or table.columns[key][row] is None:
                    found[row] = column, rest
    return found


def _adds_up(
    table: Table, row: int, labels: dict[int, tuple[int, list[str]]], plain: bool
) -> bool:
    """Whether a row is the sum of the run above it, the run below, or all others."""
    start, end = row, row + 1
    while start > 0 and start - 1 not in labels:
        start -= 1
    while end < len(table) and end not in labels:
        end += 1
    runs = [list(range(start, row)), list(range(row + 1, end))]
    if row in (0, len(table) - 1) or not runs[0]:
        runs.append([k for k in range(len(table)) if k not in labels])

    numeric = [
        column
        for column, found in zip(table.columns, table.headings, strict=True)
        if found.role not in LABELS and possible_values(column[row])
    ]
    for run in filter(None, runs):
        sums = [_is_sum(column[row], [column[k] for k in run]) for column in numeric]
        named = labels[row][1] in (words(shown(c[run[0]])) for c in table.columns)
        if any(sums) and (plain or named or (all(sums) and len(run) > 1)):
            return True
    return False


def _is_sum(total: Cell, cells: list[Cell]) -> bool:
    parts = [values for values in map(possible_values, cells) if values]
    return any(
        value > 0 and math.isclose(value, sum(map(pick, parts)), rel_tol=ROUNDING)
        for value in possible_values(total)
        for pick in (min, max)
    )
