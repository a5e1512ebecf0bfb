"""``splitmodel generate`` and ``splitmodel convert``, which write an instance."""

import ast
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.outputs import TABLES, check_output, saving
from splitmodel._cli.terminal import describe, print_json, printable, working

KINDS = (
    "Random: uniform, identical, job-correlated, machine-correlated, heavy-tailed, "
    "restricted, families, orders. Tight: lst-gap, lst-strong-gap, preemption-gap, "
    "splitting-gap. Or FILE.py:NAME."
)

Kind = Annotated[str, Argument(metavar="KIND", help=KINDS)]
Machines = Annotated[int | None, o.option("--machines", "M", "For a random kind.")]
Jobs = Annotated[int | None, o.option("--jobs", "N", "For a random kind.")]
K = Annotated[int | None, Option("-k", "--k", metavar="K", help="For a tight family.")]
Options = Annotated[
    list[str] | None,
    o.option("--option", "NAME=VALUE", "Such as max-setup=50, or beta=2.5."),
]
Output = Annotated[Path | None, o.output("Without it, JSON is printed.")]
Target = Annotated[
    Path | None, Argument(metavar="OUT", help="Ends in .json, .csv, .tsv or .xlsx.")
]
SameTarget = Annotated[Path | None, o.output("The same as OUT.")]
Wide = Annotated[bool, Option("--wide", help="Give each machine a column.")]


def generate(
    kind: Kind,
    machines: Machines = None,
    jobs: Jobs = None,
    k: K = None,
    seed: o.Seed = 0,
    option: Options = None,
    mode: o.Mode = None,
    objective: o.Objective = None,
    setup: o.Setup = None,
    output: Output = None,
) -> None:
    """Write a random instance, or one of a tight family."""
    from splitmodel._files.instance_json import instance_document

    check_output(output, TABLES)
    flags = {"machines": machines, "jobs": jobs, "k": k, "setup": setup}
    options = generator_options(option, mode=mode, objective=objective, **flags)
    with working():
        instance = sm.generate(kind, **{"seed": seed, **options})

    if output is None:
        with saving({}):
            print_json(instance_document(instance))
    else:
        _write(instance, output)


def convert(
    file: o.File,
    target: Target = None,
    output: SameTarget = None,
    wide: Wide = False,
    mode: o.Mode = None,
    objective: o.Objective = None,
    machines: o.Machines = None,
    setup: o.Setup = None,
) -> None:
    """Write an instance in another format, or refuse if that would lose data."""
    path = target or output
    if path is None or (target and output):
        raise sm.InputError("Name one file to write, as in: convert jobs.csv jobs.json")
    check_output(path, TABLES, file)

    instance = o.read(file, mode, objective, machines, setup)
    _write(instance, path, wide)


def _write(instance: "sm.Instance", path: Path, wide: bool = False) -> None:
    with saving({path: lambda to: sm.write(instance, to, wide=wide)}) as saved:
        if path in saved:
            place = printable(saved[path])
            print(f"Wrote {place}: {describe(instance)}, {instance.objective}.")


def generator_options(texts: list[str] | None, **flags: Any) -> dict[str, Any]:
    """Returns the flags that were set, and each ``NAME=VALUE``."""
    options = o.given(**flags)
    for text in texts or ():
        name, equals, value = text.partition("=")
        name = name.strip().replace("-", "_")
        if not equals or name in ("", "kind", *options):
            raise sm.InputError(
                f"Cannot use the option {text!r:.40}. Give each once, as NAME=VALUE."
            )
        try:
            options[name] = ast.literal_eval(value)
        except (ValueError, SyntaxError, TypeError):
            options[name] = value
    return options
