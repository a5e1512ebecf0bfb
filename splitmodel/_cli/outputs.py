"""A command's files: refused before the work, or else saved even if writing fails."""

import gc
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from typer import Exit

import splitmodel as sm
from splitmodel._cli.terminal import complain, silence_stdout
from splitmodel._plots.saving import blank_axes, save
from splitmodel._support import (
    InputError,
    SplitmodelError,
    Write,
    check_writable,
    replacing,
    save_elsewhere,
)

TABLES = "", ".json", ".csv", ".tsv", ".xlsx"
JSON = "", ".json"
PICTURES = ".png", ".svg", ".pdf"

Files = Mapping[Path | None, Write]
Answer = Callable[[], Mapping[str, Any]]


def check_output(path: Path | None, endings: tuple[str, ...], *inputs: Path) -> None:
    """Refuses an output that cannot or must not be written."""
    if path is None:
        return
    check_writable(path)
    if path.exists() and any(os.path.exists(p) and path.samefile(p) for p in inputs):
        raise InputError(f"{path} is the input. Choose another name for the output.")
    if path.suffix.lower() not in endings:
        *others, last = filter(None, endings)
        choices = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"Cannot write {path}. End the name in {choices}.")


@contextmanager
def saving(
    files: Files, answer: Answer | None = None
) -> Iterator[dict[Path | None, Path]]:
    """Writes the files that have a name, and yields where each one went.

    The block prints the report. If a file or the report could be written nowhere, the
    ``answer`` is saved as JSON. After any failure the command ends with status 2.
    """
    saved: dict[Path | None, Path] = {}
    failures = []
    for path, write in files.items():
        if path is None:
            continue
        with _quiet_finalisers():
            place, failure = _save(path, write, answer)
            if place is not None:
                saved[path] = place
            if failure:
                failures.append(failure)
                gc.collect()

    try:
        yield saved
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        silence_stdout()
        kept = _keep(Path("answer"), answer)
        failures.append(f"Cannot print the report: {error.strerror}.{kept}")
    finally:
        for failure in failures:
            complain(failure)
    if failures:
        raise Exit(2)


@contextmanager
def _quiet_finalisers() -> Iterator[None]:
    """The remains of a failed write print tracebacks when they are collected."""
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
    try:
        yield
    finally:
        sys.unraisablehook = hook


def _save(path: Path, write: Write, answer: Answer | None) -> tuple[Path | None, str]:
    """Returns where the file went, and what went wrong."""
    try:
        write(path)
    except SplitmodelError as error:
        failure = str(error)
        if isinstance(error.__cause__, OSError) and (
            spare := save_elsewhere(path, write)
        ):
            return spare, f"{failure} It is saved as {spare} instead."
    except Exception as error:  # Whatever a library raises, the answer must survive.
        failure = f"Cannot write {path} ({type(error).__name__}: {error})."
    else:
        return path, ""
    return None, failure + _keep(path, answer)


def _keep(near: Path, answer: Answer | None) -> str:
    """Saves the answer as JSON, and returns the sentence that says where."""
    from splitmodel._files.json_syntax import dumps

    if answer is None:
        return ""
    text = dumps(answer(), ascii_only=True)
    spare = save_elsewhere(near, lambda path: write_text(text, path), ending=".json")
    if spare is None:
        return " No other folder took the answer either."
    return f" The answer is saved as {spare}."


def drawing(picture: str, subject: object) -> Write:
    """Returns what writes a picture. Matplotlib loads only if that is called."""
    return lambda to: save(getattr(sm, f"plot_{picture}")(subject, blank_axes()), to)


def write_text(text: str, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(text, "utf-8")
