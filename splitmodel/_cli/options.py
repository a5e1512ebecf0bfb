"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import splitmodel as sm


def option(name: str, metavar: str, text: str) -> Any:
    return Option(name, metavar=metavar, help=text)


def output(text: str) -> Any:
    return Option("-o", "--output", metavar="OUT", help=text)


METHOD = "A name from 'list', or a chain 'A >> B'."

File = Annotated[Path, Argument(metavar="FILE", help="The instance.")]
Json = Annotated[bool, Option("--json", help="Print JSON, and nothing else.")]
Formulation = Annotated[
    str, option("--formulation", "NAME", "A name from 'list', or FILE.py:NAME.")
]
Solver = Annotated[str, option("--solver", "NAME", "A name from 'list', or Pyomo's.")]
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


def given(**parameters: object) -> dict[str, Any]:
    """Returns the parameters that the user set."""
    return {name: value for name, value in parameters.items() if value is not None}


def read(
    file: Path, mode: Mode, objective: Objective, machines: Machines, setup: Setup
) -> "sm.Instance":
    return sm.read(file, mode=mode, objective=objective, machines=machines, setup=setup)
