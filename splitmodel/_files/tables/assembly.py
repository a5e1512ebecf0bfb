"""From the contents of tables to the arguments of ``Instance``."""

from typing import Any

import numpy as np

from splitmodel._files.notes import note
from splitmodel._files.tables.entries import Entries
from splitmodel._files.tables.gathering import Gathered
from splitmodel._files.tables.groups import families_of, orders_of
from splitmodel._files.tables.layout import Content
from splitmodel._files.tables.roster import Roster
from splitmodel._problem import Bools, Floats
from splitmodel._support import InputError


class Assembly:
    """The times, weights, families and orders of all the tables of a file."""

    def __init__(self, tables: list[Content], columns: list[Entries]) -> None:
        self.tables, self.columns = tables, columns
        self.roster = Roster(tables)
        self.family = families_of(tables, self.roster)

    def arguments(self) -> dict[str, Any]:
        for entries in self.columns:
            _check_owners(entries)
        processing = self._processing()
        allowed = np.isfinite(processing)
        own, shared = self._setups(allowed)
        release = self._gather("release").completed(allowed)
        orders, weights = orders_of(self.tables, self.columns, self.roster)

        weight = Gathered("weight", self.roster, "job", by_machine=False)
        for entries in weights:
            weight.add(entries, self._owners(entries, "job"))
        return {
            "processing": _squeezed(processing),
            "setup": _squeezed(own),
            "release": _squeezed(release),
            "weight": weight.completed(allowed, default=1)[0],
            "jobs": list(self.roster.names["job"]),
            "families": dict(
                zip(self.roster.names["family"], _squeezed(shared).T, strict=True)
            ),
            "family": self.family,
            "orders": orders,
        }

    def _processing(self) -> Floats:
        given = self._gather("processing")
        processing = np.where(np.isnan(given.values), np.inf, given.values)
        if (stranded := np.isinf(processing).all(axis=0)).any():
            main = self.tables[0]
            name = list(self.roster.names["job"])[stranded.argmax()]
            row = main.labels["job"].index(name)
            raise InputError(
                f"{main.table.place(main.columns.get('job', 0), row)}: job {name!r} "
                "has no processing time. Give it one on some machine, or remove it."
            )
        if not self.roster.ours:
            self._note_doubts(given, processing)
        return processing

    def _note_doubts(self, given: Gathered, processing: Floats) -> None:
        for entries in self.tables[0].entries:
            if entries.field == "processing" and "machine" in entries.labels:
                empty = np.isnan(entries.values) & (self._owners(entries, "job") >= 0)
                if empty.any():
                    place = entries.place(int(empty.argmax()))
                    note(f"{place} is empty: the pair is barred.")

        times = np.where(np.isinf(processing), 0, processing)
        for machine, job in np.argwhere((processing == 0) & times.any(axis=0))[:1]:
            note(
                f"{given.place(machine, job)} is 0, so the job takes no time there. If "
                "the machine cannot do it, leave the cell empty."
            )
        others, last = times[:, :-1].sum(axis=1), times[:, -1]
        if times.shape[1] > 3 and last.any() and np.allclose(others, last, atol=0):
            name = list(self.roster.names["job"])[-1]
            note(f"Job {name!r} is as long as the sum of the others. Is it a total?")

    def _setups(self, allowed: Bools) -> tuple[Floats, Floats]:
        """Returns the setups of the jobs without a family, and of the families."""
        own, shared = self._empty("setup", "job"), self._empty("setup", "family")
        for entries in (e for e in self.columns if e.field == "setup"):
            jobs = self._owners(entries, "job")
            family = np.where(
                jobs < 0, self._owners(entries, "family"), self.family[jobs]
            )
            own.add(entries, np.where(family < 0, jobs, -1))
            shared.add(entries, family)

        needed = np.zeros((len(allowed), shared.values.shape[1]), dtype=bool)
        machine, job = np.nonzero(allowed & (self.family >= 0))
        needed[machine, self.family[job]] = True
        return (
            own.completed(allowed & (self.family < 0)),
            shared.completed(needed),
        )

    def _gather(self, field: str) -> Gathered:
        gathered = self._empty(field, "job")
        for entries in (e for e in self.columns if e.field == field):
            gathered.add(entries, self._owners(entries, "job"))
        return gathered

    def _empty(self, field: str, kind: str) -> Gathered:
        given = [entries for entries in self.columns if entries.field == field]
        by_machine = any(e.machine or "machine" in e.labels for e in given)
        by_machine &= bool(self.roster.names["machine"])
        return Gathered(field, self.roster, kind, by_machine)

    def _owners(self, entries: Entries, kind: str) -> np.ndarray:
        names = entries.labels.get(kind, [""] * len(entries.values))
        return self.roster.positions(kind, names)


def _check_owners(entries: Entries) -> None:
    """Refuses a number in a row that does not say what it belongs to."""
    kinds = {"setup": ("job", "family"), "weight": ("job", "order")}
    kinds["order weight"] = ("order", "order")
    owners = kinds.get(entries.field, ("job",))
    needs = [owners, ("machine",)] if entries.field == "processing" else [owners]
    for options in needs:
        names = [entries.labels[kind] for kind in options if kind in entries.labels]
        if not names and options == ("machine",):
            continue
        named = np.array([list(map(bool, column)) for column in names]).any(axis=0)
        if (orphans := ~named & ~np.isnan(entries.values)).any():
            raise InputError(
                f"{entries.place(int(orphans.argmax()))} has a number, but no "
                f"{options[0]}. Name the {options[0]} for every row, or remove the row."
            )


def _squeezed(table: Floats) -> Floats:
    return table[0] if len(table) == 1 else table
