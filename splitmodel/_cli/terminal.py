"""Printing for people and for programs. A user's text never acts as markup."""

import logging
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Any

from splitmodel._support import InputError, InputWarning, SplitmodelError
from splitmodel._support.loading import blame
from splitmodel._support.wording import labelled
from splitmodel._support.wording import number as number
from splitmodel._support.wording import printable as printable

if TYPE_CHECKING:
    from splitmodel._problem import Instance


def complain(message: str) -> None:
    print(f"Error: {printable(message)}", file=sys.stderr)


def note(message: object, *_: object, **__: object) -> None:
    """Shows a warning as one line. It stands in for ``warnings.showwarning``."""
    print(f"Note: {printable(message)}", file=sys.stderr)


@contextmanager
def noting() -> Iterator[list[str]]:
    """Collects the notes about the input, and still shows each at once."""
    notes: list[str] = []

    def show(message: object, category: type, *_: object, **__: object) -> None:
        note(message)
        if issubclass(category, InputWarning):
            notes.append(str(message))

    with warnings.catch_warnings(action="default", category=InputWarning):
        warnings.showwarning = show
        yield notes


def describe(instance: "Instance") -> str:
    from splitmodel._problem import wording  # Loads NumPy.

    return wording.describe(instance)


def print_facts(facts: Mapping[str, str], notes: Iterable[str] = ()) -> None:
    width = max(map(len, facts))
    for label, text in labelled(facts, notes):
        print(f"{label:<{width}}  {printable(text)}")


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1
) -> None:
    """Prints a table whose first columns hold text, and the others numbers."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for k, title in enumerate(header):
        side: Any = "left" if k < text_columns else "right"
        table.add_column(Text(title), justify=side, overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 200).print(table)


def print_json(document: Mapping[str, Any]) -> None:
    from splitmodel._files.json_syntax import dumps

    print(dumps(document, ascii_only=True), end="")


def silence_stdout() -> None:
    """Drops what could not be printed, which Python would try again at its exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def working() -> Iterator[None]:
    """Keeps a user's code off standard output, and its errors to one message."""
    logging.getLogger("pyomo.core").setLevel(logging.CRITICAL)
    try:
        with redirect_stdout(sys.stderr):
            yield
    except SplitmodelError:
        raise
    except Exception as error:
        if (cause := blame(error)) is None:
            raise
        raise InputError(cause) from error
