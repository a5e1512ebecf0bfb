"""The numbers of one column, with what they belong to, and their units."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from splitmodel._files.notes import lowered, note
from splitmodel._files.tables.grid import Clock
from splitmodel._files.tables.headings import SECONDS, TIMES
from splitmodel._problem import LARGEST, Floats
from splitmodel._support import InputError

Labels = dict[str, list[str]]  # For job, machine, family and order: a name a row.


@dataclass
class Entries:
    """Values of one field, which are NaN for empty cells.

    In a wide table they all belong to one ``machine``.
    """

    field: str
    values: Floats
    labels: Labels
    place: Callable[[int], str]
    machine: str | None = None
    unit: str | None = None
    clock: int | None = None  # The first entry that was given like 1:30.

    @classmethod
    def of(
        cls,
        field: str,
        numbers: list[float | Clock],
        labels: Labels,
        place: Callable[[int], str],
        machine: str | None,
        unit: str | None,
    ) -> "Entries":
        clocks = np.array([isinstance(number, Clock) for number in numbers])
        values = np.array([n.hours if isinstance(n, Clock) else n for n in numbers])
        wrong = (values < 0) | (values > LARGEST)
        if field in TIMES:
            wrong &= values != np.inf
        if wrong.any() or (field not in TIMES and (wrong := clocks).any()):
            raise InputError(
                f"{place(int(wrong.argmax()))} is out of range. Give a number from 0 "
                f"to {LARGEST:g}."
            )
        entries = cls(field, values, labels, place, machine, unit)
        if clocks.any():
            entries.clock = int(clocks.argmax())
            plain = np.flatnonzero(~clocks & entries.positive)
            if unit not in (None, "hours"):
                raise InputError(
                    f"{place(entries.clock)} is a time with a colon, but the heading "
                    f"says {unit}. Give it as a number of {unit}."
                )
            if len(plain) and not unit:
                raise _no_unit(place(plain[0]), place(entries.clock))
            entries.unit = "hours"
        return entries

    @property
    def positive(self) -> np.ndarray:
        return (self.values > 0) & np.isfinite(self.values)


def align_units(columns: list[Entries]) -> None:
    """Converts all times to the unit of the processing times, in place."""
    times = [c for c in columns if c.field in TIMES and c.positive.any()]
    stated = sorted((c for c in times if c.unit), key=lambda c: c.field != "processing")
    clocks = [c.place(c.clock) for c in stated if c.clock is not None]
    if not stated:
        return

    unit = str(stated[0].unit)
    others = [column for column in stated if column.unit != unit]
    if bare := [c.place(int(c.positive.argmax())) for c in times if not c.unit]:
        if clocks or others:
            raise _no_unit(bare[0], clocks[0] if clocks else others[0].place(-1))
        note(f"{bare[0]} has no unit, and was taken to be in {unit} like the others.")
    for column in others:
        column.values = column.values * SECONDS[str(column.unit)] / SECONDS[unit]
    if clocks:
        note(f"Times like 1:30 were read as hours and minutes. Results are in {unit}.")
    elif others:
        note(f"Times in {others[0].unit} were converted. Results are in {unit}.")


def _no_unit(bare: str, other: str) -> InputError:
    return InputError(
        f"{bare} is a number without a unit, unlike {lowered(other)}. "
        "Write all times alike, or add the unit to the heading, as in 'setup (h)'."
    )
