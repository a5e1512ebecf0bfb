"""Writing files, whose format is chosen by the ending."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._files.certificate_json import certificate_document
from splitmodel._files.instance_json import instance_document
from splitmodel._files.notes import note
from splitmodel._files.result_json import result_document, schedule_document
from splitmodel._files.tables.cells import Cell
from splitmodel._files.tables.delimited import write_delimited
from splitmodel._files.tables.instance_writing import long_rows, wide_rows
from splitmodel._files.tables.layout import Value
from splitmodel._files.tables.schedules import schedule_sheets
from splitmodel._files.tables.shop_floor import shop_floor_pages
from splitmodel._gaps.certificates.certificate import Certificate
from splitmodel._problem import Instance, Result, Schedule
from splitmodel._support import InputError, replacing

MAX_EXPANDED = 100_000

_DELIMITERS = {".csv": ",", ".tsv": "\t"}


def write(
    content: Instance | Result | Schedule | Certificate,
    path: str | PathLike[str],
    *,
    wide: bool = False,
) -> None:
    """Writes a file. A failure changes nothing.

    Parameters
    ----------
    content
        CSV and TSV hold only the schedule of a result, and a workbook also a dispatch
        list for each machine. A certificate is JSON.
    path
        Its ending chooses the format: .json, .csv, .tsv or .xlsx.
    wide
        Whether an instance's table has a column a machine, and not a row a pair.

    Raises
    ------
    InputError
        If the file cannot be written, or its format would lose data.

    Examples
    --------
    >>> instance = sm.Instance([[1, 2], [2, 1]])
    >>> sm.write(instance, "jobs.csv", wide=True)
    >>> sm.read("jobs.csv") == instance
    True
    """
    if not isinstance(content, Instance | Result | Schedule | Certificate):
        raise InputError(
            f"Cannot write {content!r:.40}. Give an Instance, Result, Schedule or "
            "Certificate, and then the path."
        )
    ending = Path(path).suffix.lower()
    if ending not in ("", ".json", ".xlsx", *_DELIMITERS):
        raise InputError(
            f"Cannot write {path}. End the name in .json, .csv, .tsv or .xlsx."
        )
    if isinstance(content, Certificate) and ending not in ("", ".json"):
        raise InputError(f"Cannot write a certificate to {path}. End it in .json.")
    if wide and (ending in ("", ".json") or not isinstance(content, Instance)):
        raise InputError("Only a table of an instance can be wide. Leave out wide.")

    if ending not in ("", ".json") and isinstance(content, Result | Schedule):
        content = _spelled_out(content)

    with replacing(path) as draft:
        if isinstance(content, Certificate):
            draft.write_text(syntax.dumps(certificate_document(content), True), "ascii")
        elif ending in _DELIMITERS:
            rows, *_ = _sheets(content, wide).values()
            write_delimited(map(_dates_as_text, rows), draft, _DELIMITERS[ending])
        elif ending == ".xlsx":
            from splitmodel._files.tables.workbook_writing import write_workbook

            plan = content.schedule if isinstance(content, Result) else content
            pages = shop_floor_pages(plan) if isinstance(plan, Schedule) else []
            write_workbook(_sheets(content, wide), draft, pages)
        else:
            text = syntax.dumps(_document(content))
            draft.write_text(text, "utf-8", errors="backslashreplace")


def _document(content: Instance | Result | Schedule) -> dict[str, Any]:
    if isinstance(content, Instance):
        return instance_document(content)
    if isinstance(content, Result):
        return result_document(content)
    return schedule_document(content)


def _sheets(
    content: Instance | Result | Schedule, wide: bool
) -> Mapping[str, Sequence[Sequence[Value]]]:
    if isinstance(content, Instance):
        if content._origin.calendar:
            note("The table has working time, without start or shifts. JSON has both.")
        return {"Jobs": (wide_rows if wide else long_rows)(content)}
    return schedule_sheets(_document(content))


def _spelled_out(content: Result | Schedule) -> Result | Schedule:
    """Gives each copy a piece of its own, unless they are very many."""
    schedule = content.schedule if isinstance(content, Result) else content
    if not len(schedule) < schedule.copies.sum(dtype=float) <= MAX_EXPANDED:
        return content
    expanded = schedule.expanded()
    return (
        replace(content, schedule=expanded) if isinstance(content, Result) else expanded
    )


def _dates_as_text(row: Sequence[Value]) -> list[Cell]:
    return [str(value) if isinstance(value, datetime) else value for value in row]
