"""Writing files."""

from os import PathLike
from pathlib import Path

from splitmodel._files import json_syntax as syntax
from splitmodel._files.instance_json import instance_document
from splitmodel._files.result_json import result_document, schedule_document
from splitmodel._problem.atomic import replacing
from splitmodel._problem.errors import InputError
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._problem.schedule import Schedule


def write(content: Instance | Result | Schedule, path: str | PathLike[str]) -> None:
    """Writes an instance, result or schedule as JSON. A failure changes nothing."""
    check_ending(path)
    if isinstance(content, Instance):
        document = instance_document(content)
    elif isinstance(content, Result):
        document = result_document(content)
    elif isinstance(content, Schedule):
        document = schedule_document(content)
    else:
        raise InputError(
            f"Cannot write {content!r:.40}. Give an Instance, a Result or a Schedule, "
            "and then the path."
        )

    with replacing(path) as draft:
        draft.write_text(syntax.dumps(document), "utf-8", errors="backslashreplace")


def check_ending(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in ("", ".json"):
        raise InputError(f"Cannot write {path}. End the name in .json.")
