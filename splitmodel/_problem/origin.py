"""What a file says about an instance, besides the problem itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from splitmodel._problem.calendar import Calendar


class ColumnRead(NamedTuple):
    """A column's heading as written, and the role that it was given.

    ``detail`` says how its numbers were taken, such as "for the whole job". ``sheet``
    is empty if the file has one table.
    """

    heading: str
    role: str
    detail: str = ""
    sheet: str = ""


@dataclass(frozen=True)
class Origin:
    """What reports need to speak in the user's terms. No solver looks at it.

    Attributes
    ----------
    unit
        The unit of all times, a key of ``calendar.UNITS``, or ``None`` if unknown.
    calendar
        Turns times into dates. It has the same unit.
    own_columns
        The user's own cells, by heading and then by the name of the job: an order
        number, a product, a customer.
    job_due, order_due
        Due dates as they were written, by name. Working time cannot tell a Saturday
        from the Friday evening before it.
    columns
        The role of each column that was used.
    left_out
        Columns, rows and sheets that were not used, each as a short phrase.
    notes
        What was assumed or left out, as the reader's warnings said it.
    """

    unit: str | None = None
    calendar: Calendar | None = None
    own_columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    job_due: Mapping[str, datetime] = field(default_factory=dict)
    order_due: Mapping[str, datetime] = field(default_factory=dict)
    columns: tuple[ColumnRead, ...] = ()
    left_out: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
