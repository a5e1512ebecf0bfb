"""Gathering the entries of tables into arrays, where none may contradict another."""

import numpy as np

from splitmodel._files.limits import check_pairs
from splitmodel._files.notes import lowered, note
from splitmodel._files.tables.entries import Entries
from splitmodel._files.tables.roster import Roster
from splitmodel._problem import Bools, Floats, Ints
from splitmodel._support import InputError


class Gathered:
    """Values as [1 or machine, owner], which are NaN where none was given.

    An owner is a job, a family or an order.
    """

    def __init__(self, field: str, roster: Roster, kind: str, by_machine: bool) -> None:
        self._field, self._roster, self._kind = field, roster, kind
        height = len(roster.names["machine"]) if by_machine else 1
        check_pairs(height, len(roster.names[kind]))
        self.values: Floats = np.full((height, len(roster.names[kind])), np.nan)
        self._sources: list[tuple[Entries, Ints, Ints]] = []

    def add(self, entries: Entries, owners: Ints) -> None:
        """Enters the values of the rows that have an owner, which is not -1."""
        machines = self._machines(entries)
        self._sources.append((entries, machines, owners))
        rows = np.flatnonzero((owners >= 0) & ~np.isnan(entries.values))
        everywhere = machines[rows] < 0
        self._put(entries, rows[~everywhere], machines[rows[~everywhere]], owners)
        self._put(entries, rows[everywhere], slice(None), owners)

    def completed(self, needed: Bools, default: float = 0) -> Floats:
        """Fills the gaps, unless one may stand for 'as above' or for a barred pair."""
        field, values, missing = self._field, self.values, np.isnan(self.values)
        if len(values) == 1:
            needed = np.atleast_2d(needed.any(axis=0))
        for machine, owner in np.argwhere(needed & np.isinf(values))[:1]:
            raise InputError(
                f"{self.place(machine, owner)} gives no {field} for a pair that has a "
                "processing time. Write 0, or bar the pair by emptying that time."
            )

        gaps = needed & missing
        if field == "release" or any(entries.machine for entries, *_ in self._sources):
            positive = ((values > 0) & np.isfinite(values)).any(axis=0)
            for machine, owner in np.argwhere(gaps & positive)[:1]:
                on = list(self._roster.names["machine"])[machine]
                raise InputError(
                    f"{self._gap(machine, owner)} has a {field} on some machines, but "
                    f"none on {on!r}. Give a number, or empty that processing time."
                )
        if gaps.any() and (not missing.all() or self._kind == "family"):
            gap = self._gap(*np.argwhere(gaps)[0])
            note(f"{gap} has no {field}. Each such gap counts as {default}.")
        return np.where(missing, default, values)

    def place(self, machine: int, owner: int, empty: bool = False) -> str | None:
        """Names the first cell for a pair that is filled, or else empty."""
        for entries, machines, owners in self._sources:
            here = (owners == owner) & ((machines == machine) | (machines < 0))
            if (here := here & (np.isnan(entries.values) == empty)).any():
                return entries.place(int(here.argmax()))
        return None

    def _gap(self, machine: int, owner: int) -> str:
        place = self.place(machine, owner, empty=True)
        kind = f"{place}: {self._kind}" if place else self._kind.capitalize()
        return f"{kind} {list(self._roster.names[self._kind])[owner]!r}"

    def _machines(self, entries: Entries) -> Ints:
        if len(self.values) > 1 and entries.machine:
            position = self._roster.names["machine"][entries.machine]
            return np.full(len(entries.values), position)
        if len(self.values) > 1 and "machine" in entries.labels:
            return self._roster.positions("machine", entries.labels["machine"])
        return np.full(len(entries.values), -1)

    def _put(
        self, entries: Entries, rows: Ints, on: Ints | slice, owners: Ints
    ) -> None:
        given, pairs = entries.values[rows], (on, owners[rows])
        before = self.values[pairs]
        self.values[pairs] = np.where(np.isnan(before), given, before)
        if not (differs := np.atleast_2d(self.values[pairs] != given)).any():
            return

        owner = int(owners[rows[differs.any(axis=0).argmax()]])
        line, k = np.argwhere(differs & (owners[rows] == owner))[0]
        machine = int(line if isinstance(on, slice) else on[k])
        first = self.place(machine, owner)
        alike = (owners[rows] == owner) & (isinstance(on, slice) or on == machine)
        places = (entries.place(row) for row in rows[alike & (given != given[k])])
        other = first if first != entries.place(rows[k]) else next(places, first)
        name = list(self._roster.names[self._kind])[owner]
        raise InputError(
            f"{entries.place(rows[k])} and {lowered(str(other))} differ in the "
            f"{self._field} of {self._kind} {name!r}. Make them agree."
        )
