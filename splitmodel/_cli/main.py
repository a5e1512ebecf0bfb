"""The ``splitmodel`` command, and its exit statuses."""

import atexit
import gc
import sys
import warnings
from typing import Annotated

import typer

import splitmodel
from splitmodel._cli import (
    bound,
    check,
    convert,
    gap,
    generate,
    guarantee,
    listing,
    search,
    solve,
    study,
)
from splitmodel._cli.terminal import complain, note, silence_stdout
from splitmodel._support import InputError, SplitmodelError

app = typer.Typer(
    help="Schedule jobs on parallel machines, with a lower bound and a guarantee.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("solve")(solve.solve)
app.command("bound")(bound.bound)
app.command("gap")(gap.gap)
app.command("check")(check.check)
app.command("search")(search.search)
app.command("study")(study.study)
app.command("generate")(generate.generate)
app.command("guarantee")(guarantee.guarantee)
app.command("convert")(convert.convert)
app.command("list")(listing.listing)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"splitmodel {splitmodel.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version),
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    """Exits with 0 when done, 1 on a failed check or no answer, and 2 on bad input."""
    atexit.register(gc.freeze)  # Collecting a run's objects would delay the exit.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = note
            app(arguments, prog_name="splitmodel")
    except SplitmodelError as error:
        complain(str(error))
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        complain("Out of memory. Try a smaller instance, or another method.")
        sys.exit(1)
    except BrokenPipeError:
        silence_stdout()
