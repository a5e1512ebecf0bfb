"""Reading files, whose format is recognised by content."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from splitmodel._files import json_syntax as syntax
from splitmodel._files.benchmark_text import benchmark_arguments
from splitmodel._files.instance_json import instance_arguments
from splitmodel._files.result_json import result_from, schedule_from
from splitmodel._files.text import decode, read_bytes
from splitmodel._problem.errors import InputError
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._problem.schedule import Schedule


def read(
    source: str | PathLike[str],
    *,
    mode: str | None = None,
    objective: str | None = None,
    machines: int | Sequence[str] | None = None,
    setup: float | None = None,
) -> Instance:
    """Reads an instance. The keywords override what the file says."""
    with about(source):
        arguments = _arguments(decode(read_bytes(Path(source))))
        if arguments.get("machines") is None and machines is not None:
            rows = getattr(arguments["processing"], "ndim", 1)
            arguments["machines"] = machines if rows == 1 else None
        instance = Instance(**arguments)

    given = {"mode": mode, "objective": objective, "machines": machines, "setup": setup}
    changes = {name: value for name, value in given.items() if value is not None}
    return instance.replace(**changes) if changes else instance


def read_result(source: str | PathLike[str], instance: Instance) -> Result:
    """Reads a result of that instance, unverified."""
    with about(source):
        return result_from(read_document(source), instance)


def read_schedule(source: str | PathLike[str], instance: Instance) -> Schedule:
    """Reads the schedule in a schedule or result file of that instance, unverified."""
    with about(source):
        return schedule_from(read_document(source), instance)


def read_document(source: str | PathLike[str]) -> dict[str, Any]:
    return syntax.parse(decode(read_bytes(Path(source))))


@contextmanager
def about(source: object) -> Iterator[None]:
    """Puts the file's name before the message of any bad input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _arguments(text: str) -> dict[str, Any]:
    if not text.strip():
        raise InputError("The file is empty.")
    if text.lstrip().startswith(("{", "[")):
        return instance_arguments(syntax.parse(text))
    if (arguments := benchmark_arguments(text)) is not None:
        return arguments
    raise InputError(
        "The format is not recognised. Give splitmodel's JSON, or an R‖Cmax or P‖Cmax "
        "benchmark file."
    )
