"""Writing files, whose format is chosen by the ending."""

from os import PathLike
from pathlib import Path
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._files.instance_json import instance_document
from splitmodel._files.result_json import result_document, schedule_document
from splitmodel._files.tables.delimited import write_delimited
from splitmodel._files.tables.grid import Cell
from splitmodel._files.tables.instance_writing import instance_rows
from splitmodel._files.tables.schedules import schedule_sheets
from splitmodel._problem.atomic import replacing
from splitmodel._problem.errors import InputError
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._problem.schedule import Schedule

MAX_EXPANDED = 100_000

_DELIMITERS = {".csv": ",", ".tsv": "\t"}


def write(content: Instance | Result | Schedule, path: str | PathLike[str]) -> None:
    """Writes an instance, result or schedule as .json, .csv, .tsv or .xlsx.

    A failure changes nothing. CSV and TSV hold only the schedule of a result.
    """
    if not isinstance(content, Instance | Result | Schedule):
        raise InputError(
            f"Cannot write {content!r:.40}. Give an Instance, a Result or a Schedule, "
            "and then the path."
        )
    check_ending(path)
    ending = Path(path).suffix.lower()

    with replacing(path) as draft:
        if ending in _DELIMITERS:
            rows, *_ = _sheets(content).values()
            write_delimited(rows, draft, _DELIMITERS[ending])
        elif ending == ".xlsx":
            from splitmodel._files.tables.workbook_writing import write_workbook

            write_workbook(_sheets(content), draft)
        else:
            text = syntax.dumps(_document(content))
            draft.write_text(text, "utf-8", errors="backslashreplace")


def check_ending(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in ("", ".json", ".xlsx", *_DELIMITERS):
        raise InputError(
            f"Cannot write {path}. End the name in .json, .csv, .tsv or .xlsx."
        )


def _document(content: Instance | Result | Schedule) -> dict[str, Any]:
    if isinstance(content, Instance):
        return instance_document(content)
    if isinstance(content, Result):
        return result_document(content)
    return schedule_document(content)


def _sheets(content: Instance | Result | Schedule) -> dict[str, list[list[Cell]]]:
    if isinstance(content, Instance):
        return {"Jobs": instance_rows(content)}

    document = _document(content)
    schedule = content.schedule if isinstance(content, Result) else content
    if len(schedule) < schedule.copies.sum(dtype=float) <= MAX_EXPANDED:
        document["pieces"] = schedule_document(schedule.expanded())["pieces"]
    return schedule_sheets(document)
