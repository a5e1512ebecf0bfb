"""``splitmodel convert``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.outputs import TABLES, check_output, write_instance
from splitmodel._support import InputError

Target = Annotated[
    Path | None,
    Argument(metavar="OUT", help="Ends in .json, .csv, .tsv or .xlsx."),
]
Output = Annotated[
    Path | None, Option("-o", "--output", metavar="OUT", help="The same as OUT.")
]
Wide = Annotated[bool, Option("--wide", help="Give each machine a column.")]


def convert(
    file: o.File,
    target: Target = None,
    output: Output = None,
    wide: Wide = False,
    mode: o.Mode = None,
    objective: o.Objective = None,
    machines: o.Machines = None,
    setup: o.Setup = None,
) -> None:
    """Write an instance in another format, or refuse if that would lose data."""
    path = target or output
    if path is None or (target and output):
        raise InputError("Name one file to write, as in: convert jobs.csv jobs.json")
    check_output(path, TABLES, file)

    instance = sm.read(
        file, mode=mode, objective=objective, machines=machines, setup=setup
    )
    write_instance(instance, path, wide)
