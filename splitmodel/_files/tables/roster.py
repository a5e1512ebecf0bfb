"""The jobs, machines, families and orders that tables name."""

import unicodedata

import numpy as np

from splitmodel._files.notes import SEQUENCE_DEPENDENT, lowered, note
from splitmodel._files.tables.layout import Content
from splitmodel._problem import Ints
from splitmodel._support import InputError, unknown


class Roster:
    """Positions by name, in order of first appearance.

    The table of processing times, which comes first, names all jobs and machines.
    """

    def __init__(self, contents: list[Content]) -> None:
        main = contents[0]
        self.ours = "format" in main.columns
        self.names = {
            "job": _positions(main.labels["job"]),
            "machine": _positions(_machines(main)),
        }
        for kind in ("family", "order"):
            listed = [name for c in contents for name in c.labels.get(kind, [])]
            self.names[kind] = _positions(listed)

        if not self.names["job"]:
            raise InputError(f"{main.table.place(main.columns['job'])} heads no job.")
        for found in contents:
            self._check_known(found)
            self._check_repeats(found)
        if not self.ours:
            for kind, names in self.names.items():
                _note_lookalikes(kind, names)

    def positions(self, kind: str, names: list[str]) -> Ints:
        """Returns -1 for an empty name."""
        known = self.names[kind]
        return np.array([known.get(name, -1) for name in names], dtype=np.int64)

    def _check_known(self, found: Content) -> None:
        jobs, machines = self.names["job"], self.names["machine"]
        headed = [entries for entries in found.entries if entries.machine]
        for entries in headed:
            if entries.machine in machines:
                continue
            if entries.field == "setup" and all(
                e.machine in jobs or e.machine in self.names["family"] for e in headed
            ):
                raise InputError(f"{entries.place(-1)} suggests {SEQUENCE_DEPENDENT}")
            error = unknown("machine", entries.machine, machines)
            raise InputError(f"{entries.place(-1)}: {error}")

        for kind in ("job", "machine"):
            for row, name in enumerate(found.labels.get(kind, [])):
                if name and name not in self.names[kind]:
                    place = found.table.place(found.columns[kind], row)
                    error = unknown(kind, name, list(self.names[kind])[:10_000])
                    raise InputError(f"{place}: {error}")

    def _check_repeats(self, found: Content) -> None:
        """Refuses a second row for the same thing: it may be more work, or a slip."""
        if "job" not in found.columns:
            return
        kinds = [kind for kind in ("job", "machine", "order") if kind in found.labels]
        seen: dict[tuple[str, ...], int] = {}
        for row, key in enumerate(zip(*map(found.labels.get, kinds), strict=True)):
            if key[0] and (first := seen.setdefault(key, row)) != row:
                table, column = found.table, found.columns["job"]
                on = f" on machine {key[1]!r}" if "machine" in kinds and key[1] else ""
                raise InputError(
                    f"{table.place(column, row)} repeats job {key[0]!r}{on} from "
                    f"{lowered(table.place(column, first))}. Remove one, or give each "
                    "job a name of its own."
                )


def _machines(main: Content) -> list[str]:
    wide = [e for e in main.entries if e.machine and e.field == "processing"]
    names = [str(entries.machine) for entries in wide]
    first = {name: k for k, name in reversed(list(enumerate(names)))}
    for k, name in enumerate(names):
        if first[name] != k:
            raise InputError(f"{wide[k].place(-1)} repeats the machine {name!r}.")
    return names or main.labels.get("machine", [])


def _positions(names: list[str]) -> dict[str, int]:
    return {name: k for k, name in enumerate(dict.fromkeys(filter(None, names)))}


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
