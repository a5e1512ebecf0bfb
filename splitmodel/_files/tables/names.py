"""The jobs, machines, families and orders that tables name."""

import unicodedata

import numpy as np

from splitmodel._files.notes import SEQUENCE_DEPENDENT, lowered, note
from splitmodel._files.tables.records import NumberColumn, Records
from splitmodel._files.tables.roles import LABELS
from splitmodel._problem import Ints
from splitmodel._support import InputError, unknown

MAX_SUGGESTIONS = 10_000  # Names that are searched for one like an unknown name.


class NameIndex(dict[str, dict[str, int]]):
    """For each kind of label, the positions by name, in order of first appearance.

    The table of processing times, which comes first, names all jobs and machines.
    """

    def __init__(self, tables: list[Records]) -> None:
        main = tables[0]
        self.ours = "format" in main.columns  # We wrote the file, so it needs no notes.
        of_main = {"job": main.labels["job"], "machine": _machines(main)}
        for kind in LABELS:
            anywhere = (name for table in tables for name in table.labels.get(kind, []))
            distinct = dict.fromkeys(filter(None, of_main.get(kind, anywhere)))
            self[kind] = {name: k for k, name in enumerate(distinct)}

        if not self["job"]:
            raise InputError(f"{main.place('job')} heads no job.")
        for records in tables:
            self._check_known(records)
            _check_repeats(records)
        if not self.ours:
            for kind, names in self.items():
                _note_lookalikes(kind, names)

    def name(self, kind: str, position: int) -> str:
        return list(self[kind])[position]

    def positions(self, kind: str, column: NumberColumn) -> Ints:
        """Returns the position of each row's label, or -1 where it has none."""
        if kind not in column.labels:
            return np.full(len(column.values), -1)
        known = self[kind]
        return np.array([known.get(name, -1) for name in column.labels[kind]])

    def _check_known(self, records: Records) -> None:
        headed = [column for column in records.numbers if column.machine]
        for column in (c for c in headed if c.machine not in self["machine"]):
            if column.role == "setup" and all(
                c.machine in self["job"] or c.machine in self["family"] for c in headed
            ):
                raise InputError(f"{column.place(-1)} suggests {SEQUENCE_DEPENDENT}")
            error = unknown("machine", column.machine, self["machine"])
            raise InputError(f"{column.place(-1)}: {error}")

        for kind in ("job", "machine"):
            for row, name in enumerate(records.labels.get(kind, [])):
                if name and name not in self[kind]:
                    error = unknown(kind, name, list(self[kind])[:MAX_SUGGESTIONS])
                    raise InputError(f"{records.place(kind, row)}: {error}")


def _check_repeats(records: Records) -> None:
    """Refuses a second row for the same thing: it may be more work, or a slip."""
    if "job" not in records.columns:
        return
    kinds = [kind for kind in ("job", "machine", "order") if kind in records.labels]
    seen: dict[tuple[str, ...], int] = {}
    for row, key in enumerate(zip(*map(records.labels.get, kinds), strict=True)):
        if key[0] and (first := seen.setdefault(key, row)) != row:
            on = f" on machine {key[1]!r}" if "machine" in kinds and key[1] else ""
            raise InputError(
                f"{records.place('job', row)} repeats job {key[0]!r}{on} from "
                f"{lowered(records.place('job', first))}. Remove one, or give each job "
                "a name of its own."
            )


def _machines(main: Records) -> list[str]:
    wide: dict[str, NumberColumn] = {}
    for column in (c for c in main.numbers if c.role == "processing"):
        if (name := column.machine) and wide.setdefault(name, column) is not column:
            raise InputError(f"{column.place(-1)} repeats the machine {name!r}.")
    return list(wide) or main.labels.get("machine", [])


def _note_lookalikes(kind: str, names: dict[str, int]) -> None:
    seen: dict[str, str] = {}
    for name in names:
        key = "".join(unicodedata.normalize("NFKC", name).casefold().split())
        if (first := seen.setdefault(key.rstrip("."), name)) != name:
            note(
                f"The {kind} names {first!r} and {name!r} differ, so they count as "
                "two. Spell them alike if they are one."
            )
            return
