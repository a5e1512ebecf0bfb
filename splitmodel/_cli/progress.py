"""Showing on a terminal how a long run is going."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from splitmodel._cli.terminal import number, printable

QUIET_SECONDS = 1.5  # A quick run shows nothing.


@contextmanager
def progress_line() -> Iterator[Callable[[tuple[str, float, float]], None] | None]:
    """Yields a listener for progress, or ``None`` if no person is watching."""
    if not sys.stderr.isatty():
        yield None
        return

    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    began, latest = time.monotonic(), [""]

    def listen(progress: tuple[str, float, float]) -> None:
        step, lower, upper = progress
        best = f", best {number(upper)}" if upper < float("inf") else ""
        latest[0] = f"{printable(step)}: bound {number(lower)}{best}"

    def line() -> Text:
        seconds = time.monotonic() - began
        text = f"{seconds:.0f} s  {latest[0]}" if seconds > QUIET_SECONDS else ""
        return Text(text, no_wrap=True, overflow="ellipsis")

    console = Console(stderr=True)
    with Live(
        console=console, get_renderable=line, transient=True, redirect_stdout=False
    ):
        yield listen


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        disable=not sys.stderr.isatty(),
    ) as bar:
        task = bar.add_task("study", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
