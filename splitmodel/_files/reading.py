"""Reading files, whose format is recognised by content."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from splitmodel._files import json_syntax as syntax
from splitmodel._files.benchmark_text import benchmark_arguments
from splitmodel._files.instance_json import instance_arguments
from splitmodel._files.notes import note
from splitmodel._files.result_json import result_from, schedule_from
from splitmodel._files.tables.cells import Sheet, is_frame, read_frame
from splitmodel._files.tables.delimited import read_delimited
from splitmodel._files.tables.instance_reading import table_arguments
from splitmodel._files.tables.schedules import document_of
from splitmodel._files.text import decode, read_bytes
from splitmodel._problem import Instance, Result, Schedule
from splitmodel._support import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | PathLike[str] | DataFrame | Mapping[str, DataFrame]"


def read(
    source: Source,
    *,
    mode: str | None = None,
    objective: str | None = None,
    machines: int | Sequence[str] | None = None,
    setup: float | None = None,
) -> Instance:
    """Reads an instance. What it leaves out or assumes is an ``InputWarning``.

    Parameters
    ----------
    source
        A JSON, CSV, TSV, XLSX or benchmark file, a data frame, or frames by sheet name.
    mode, objective, machines, setup
        As for ``Instance``. They override what the source says.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If the source cannot be read, or is ambiguous. The message names the place.

    Examples
    --------
    >>> sm.write(sm.Instance([3, 4], machines=2), "jobs.csv")
    >>> sm.read("jobs.csv", machines=5).num_machines
    5
    """
    with about(source):
        arguments = _arguments(_load(source))
        if arguments.get("machines") is None and machines is not None:
            rows = getattr(arguments["processing"], "ndim", 1)
            arguments["machines"] = machines if rows == 1 else None
        instance = Instance(**arguments)

    weighted = instance.orders or (instance.weight != 1).any()
    if weighted and objective is None and "objective" not in arguments:
        note(
            "Weights and orders do not count for the makespan. To use them, choose the "
            "objective weighted-completion (--objective)."
        )
    given = {"mode": mode, "objective": objective, "machines": machines, "setup": setup}
    changes = {name: value for name, value in given.items() if value is not None}
    return instance.replace(**changes) if changes else instance


def read_result(source: Source, instance: Instance) -> Result:
    """Reads a result, unverified.

    Parameters
    ----------
    source, instance
        A JSON or XLSX file of a result, and the instance that was solved.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If the file holds no result, or names other jobs or machines.

    Examples
    --------
    >>> instance = sm.Instance([3, 4], machines=1)
    >>> sm.write(sm.solve(instance, "lst-strong"), "result.json")
    >>> sm.read_result("result.json", instance).value
    7.0
    """
    with about(source):
        return result_from(read_document(source), instance)


def read_schedule(source: Source, instance: Instance) -> Schedule:
    """Reads a schedule, unverified.

    Parameters
    ----------
    source, instance
        A file or data frame of a schedule or result, and the instance that it is for.

    Returns
    -------
    Schedule

    Raises
    ------
    InputError
        If the source holds no schedule, or names other jobs or machines.

    Examples
    --------
    >>> instance = sm.Instance([3, 4], machines=1)
    >>> sm.write(sm.Schedule.from_sequence(instance, [0, 0], [0, 1]), "plan.csv")
    >>> sm.read_schedule("plan.csv", instance).makespan
    7.0
    """
    with about(source):
        return schedule_from(read_document(source), instance)


def read_document(source: Source) -> dict[str, Any]:
    """Returns a JSON document, or the one that a schedule's table stands for."""
    loaded = _load(source)
    if isinstance(loaded, str) and _is_json(loaded):
        return syntax.parse(loaded)
    return document_of([read_delimited(loaded)] if isinstance(loaded, str) else loaded)


@contextmanager
def about(source: object) -> Iterator[None]:
    """Puts the file's name before the message of any bad input."""
    try:
        yield
    except InputError as error:
        if not isinstance(source, str | PathLike):
            raise
        raise InputError(f"{source}: {error}") from None


def _load(source: Source) -> str | list[Sheet]:
    """Returns the text of a file, or the sheets of a workbook or of frames."""
    if is_frame(source):
        return [read_frame(source)]
    if isinstance(source, Mapping) and source and all(map(is_frame, source.values())):
        return [read_frame(frame, str(name)) for name, frame in source.items()]
    if not isinstance(source, str | PathLike):
        raise InputError(f"Cannot read {source!r:.40}. Give a path or a data frame.")

    content = read_bytes(Path(source))
    if content.startswith(b"PK\3\4"):
        from splitmodel._files.tables.workbook_reading import read_workbook

        return read_workbook(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "The workbook is in the old .xls format, or has a password. Save it as "
            ".xlsx without one, or as CSV."
        )
    if not (text := decode(content)).strip():
        raise InputError("The file is empty.")
    return text


def _is_json(text: str) -> bool:
    """A title such as [Week 3] may stand above a table."""
    return re.match(r'\s*(\{|//|/\*|\[\s*[\[\]{"\d])', text) is not None


def _arguments(loaded: str | list[Sheet]) -> dict[str, Any]:
    if not isinstance(loaded, str):
        return table_arguments(loaded)
    if _is_json(loaded):
        return instance_arguments(syntax.parse(loaded))
    return benchmark_arguments(loaded) or table_arguments([read_delimited(loaded)])
