"""Data frames, read through their own methods so that pandas is never imported."""

import datetime as dt
import math
from decimal import Decimal
from numbers import Real
from typing import Any

from splitmodel._files.limits import check_cells
from splitmodel._files.tables.grid import Cell, Clock, Grid, Row, Unusable, tidy
from splitmodel._support import InputError


def is_frame(source: object) -> bool:
    return hasattr(source, "columns") and hasattr(source, "itertuples")


def read_frame(frame: Any, name: str = "") -> Grid:
    """Returns the grid of a frame. An index counts unless it only numbers the rows."""
    if frame.columns.nlevels > 1:
        raise InputError("The columns have several levels. Give them one.")
    check_cells(frame.size)
    header = list(frame.columns)
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        header = [*frame.index.names, *header]
        frame = frame.reset_index(allow_duplicates=True)

    body = frame.astype(object).where(frame.notna(), None).itertuples(False, None)
    rows = (Row(k, list(map(cell_of, row))) for k, row in enumerate([header, *body], 1))
    return Grid([row for row in rows if row.filled], name)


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
