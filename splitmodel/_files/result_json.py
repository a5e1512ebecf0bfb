"""The formats ``splitmodel-result/1`` and ``splitmodel-schedule/1``."""

from collections import Counter
from typing import Any

import numpy as np

from splitmodel._files import json_syntax as syntax
from splitmodel._files import limits
from splitmodel._files.tables.cells import tidy
from splitmodel._problem import Instance, Names, Piece, Result, Schedule
from splitmodel._support import InputError

_KEYS = (
    *("format", "method", "status", "objective", "mode"),
    *("value", "lower_bound", "guarantee", "notes", "pieces"),
)


class ForeignPieces(InputError):
    """Pieces name machines or jobs that the instance does not have."""

    def __init__(self, violations: list[str]) -> None:
        super().__init__(f"{violations[0]} Give the instance that was solved.")
        self.violations = violations


def schedule_document(schedule: Schedule) -> dict[str, Any]:
    pieces = [piece._asdict() for piece in schedule]
    for piece in pieces:
        if piece["copies"] == 1:
            del piece["copies"]
    return {
        "format": "splitmodel-schedule/1",
        "objective": schedule.instance.objective,
        "mode": schedule.instance.mode,
        "value": schedule.value,
        "pieces": pieces,
    }


def result_document(result: Result) -> dict[str, Any]:
    document = schedule_document(result.schedule) | {
        "format": "splitmodel-result/1",
        "method": result.method,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "guarantee": result.guarantee,
        "notes": list(result.notes),
    }
    return {key: document[key] for key in _KEYS}


def schedule_from(document: dict[str, Any], instance: Instance) -> Schedule:
    """Returns the schedule of a result or schedule document, unverified."""
    if (kind := syntax.format_kind(document, "result")) not in ("result", "schedule"):
        raise InputError(f"The file's format is {kind}. Give a result or a schedule.")
    syntax.as_object(document, f"The {kind}", _KEYS)

    listed = syntax.required(document, "pieces", f"The {kind}")
    syntax.as_list(listed, "pieces")
    limits.check_limit(len(listed), limits.MAX_PIECES, "pieces", "Give fewer.")
    pieces = [_piece(entry, f"Piece {k + 1}") for k, entry in enumerate(listed)]

    columns: list[Any] = [list(column) for column in zip(*pieces, strict=True)]
    columns = columns or [[] for _ in Piece._fields]
    foreign = []
    for column, kind, names in (
        (columns[0], "machine", instance.machines),
        (columns[1], "job", instance.jobs),
    ):
        tidied: dict[str | None, int] | None = None
        for k, name in enumerate(column):
            column[k] = names.find(name)
            if column[k] is None and not names.numbered:
                tidied = _by_tidy_name(names) if tidied is None else tidied
                column[k] = tidied.get(name)
            if column[k] is None:
                foreign.append(f"Piece {k + 1} names the unknown {kind} {name!r}.")
    if foreign:
        raise ForeignPieces(foreign)
    schedule = Schedule(instance, *columns)
    _check_copies(schedule)
    return schedule


def _by_tidy_name(names: Names) -> dict[str | None, int]:
    """A table drops the spaces around a name. What is left may still identify it."""
    tidied = [tidy(name) for name in names]
    count = Counter(tidied)
    return {name: k for k, name in enumerate(tidied) if count[name] == 1}


def _check_copies(schedule: Schedule) -> None:
    """Runs of copies that overlap in many ways take quadratic space to verify."""
    runs = schedule.machine, schedule.machine + np.maximum(schedule.copies, 0)
    first, last = np.searchsorted(np.unique(runs), runs)
    limits.check_limit(
        int((last - first).sum()),
        limits.MAX_LANES,
        "pieces once their copies are cut where others begin and end",
        "Let runs of copies begin and end on the same machines.",
    )


def result_from(document: dict[str, Any], instance: Instance) -> Result:
    schedule = schedule_from(document, instance)
    bound = syntax.required(document, "lower_bound", "The result")
    notes = syntax.as_list(document.get("notes", []), "notes")
    if not all(isinstance(note, str) for note in notes):
        raise InputError(f"notes is {notes!r:.40}. Give a list of texts in quotes.")
    bound = syntax.as_number(bound, "lower_bound")
    guarantee = syntax.optional_number(document, "guarantee")
    method = str(document.get("method", ""))
    return Result(schedule, bound, guarantee, method, notes=notes)


def _piece(entry: Any, what: str) -> Piece:
    entry = syntax.as_object(entry, what, Piece._fields)

    def name(key: str) -> str:
        return syntax.as_name(syntax.required(entry, key, what), f"{what}: {key}")

    def number(key: str) -> float:
        return syntax.as_number(syntax.required(entry, key, what), f"{what}: {key}")

    copies = number("copies") if "copies" in entry else 1.0
    if not (copies.is_integer() and abs(copies) < 1e18):
        raise InputError(f"{what}: copies is {copies:g}. Give a number of machines.")
    times = number("fraction"), number("start"), number("setup"), number("end")
    return Piece(name("machine"), name("job"), *times, int(copies))
