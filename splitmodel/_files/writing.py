"""Writing files, whose format is chosen by the ending."""

from os import PathLike
from pathlib import Path
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._files.certificate_json import certificate_document
from splitmodel._files.instance_json import instance_document
from splitmodel._files.result_json import result_document, schedule_document
from splitmodel._files.tables.cells import Cell
from splitmodel._files.tables.delimited import write_delimited
from splitmodel._files.tables.instance_writing import long_rows, wide_rows
from splitmodel._files.tables.schedules import schedule_sheets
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
        CSV and TSV hold only the schedule of a result. A certificate is JSON.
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

    with replacing(path) as draft:
        if isinstance(content, Certificate):
            draft.write_text(syntax.dumps(certificate_document(content), True), "ascii")
        elif ending in _DELIMITERS:
            rows, *_ = _sheets(content, wide).values()
            write_delimited(rows, draft, _DELIMITERS[ending])
        elif ending == ".xlsx":
            from splitmodel._files.tables.workbook_writing import write_workbook

            write_workbook(_sheets(content, wide), draft)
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
) -> dict[str, list[list[Cell]]]:
    if isinstance(content, Instance):
        return {"Jobs": (wide_rows if wide else long_rows)(content)}

    document = _document(content)
    schedule = content.schedule if isinstance(content, Result) else content
    if len(schedule) < schedule.copies.sum(dtype=float) <= MAX_EXPANDED:
        document["pieces"] = schedule_document(schedule.expanded())["pieces"]
    return schedule_sheets(document)
