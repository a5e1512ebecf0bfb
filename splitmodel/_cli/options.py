"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from splitmodel._plots.saving import check_picture
from splitmodel._problem.errors import InputError


def option(name: str, metavar: str, text: str) -> Any:
    return Option(name, metavar=metavar, help=text, show_default=False)


File = Annotated[Path, Argument(metavar="FILE", help="The instance.")]
Json = Annotated[bool, Option("--json", help="Print JSON, and nothing else.")]
Formulation = Annotated[
    str, option("--formulation", "NAME", "A name from 'list', or FILE.py:NAME.")
]
Solver = Annotated[
    str, Option("--solver", metavar="NAME", help="highs, glpk, cbc, scip or Pyomo's.")
]
TimeLimit = Annotated[float | None, option("--time-limit", "SECONDS", "Stop by then.")]
Plot = Annotated[Path | None, option("--plot", "OUT", "Draw to .png, .svg or .pdf.")]
Seed = Annotated[int, Option("--seed", metavar="K", min=0, help="Seeds all chance.")]

Mode = Annotated[
    str | None, option("--mode", "MODE", "split, preemptive or nonpreemptive.")
]
Objective = Annotated[
    str | None, option("--objective", "NAME", "makespan or weighted-completion.")
]
Machines = Annotated[
    int | None, option("--machines", "N", "The number of identical machines.")
]
Setup = Annotated[float | None, option("--setup", "TIME", "One setup time for all.")]

Alpha = Annotated[float | None, option("--alpha", "X", "The growth of intervals.")]
Beta = Annotated[float | None, option("--beta", "X", "The method's parameter β.")]
Gamma = Annotated[float | None, option("--gamma", "X", "The truncation factor.")]
Epsilon = Annotated[float | None, option("--epsilon", "X", "The accuracy.")]


def given(**parameters: float | None) -> dict[str, Any]:
    """Returns the parameters that the user set."""
    return {name: value for name, value in parameters.items() if value is not None}


def check_output(output: Path | None, *inputs: Path) -> None:
    """Refuses, before any work, an output that cannot or must not be written."""
    if output is None:
        return
    if output.is_dir():
        raise InputError(f"Cannot write {output}: it is a folder. Give a file name.")
    if not output.parent.is_dir():
        raise InputError(f"Cannot write {output}: its folder does not exist.")
    if output.exists() and any(p.exists() and p.samefile(output) for p in inputs):
        raise InputError(f"{output} is the input. Choose another name for the output.")


def check_plot(plot: Path | None, *inputs: Path) -> None:
    check_output(plot, *inputs)
    if plot is not None:
        check_picture(plot)
