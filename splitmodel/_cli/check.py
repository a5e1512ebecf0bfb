"""``splitmodel check``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.terminal import print_json, printable

MAX_SHOWN = 50

Saved = Annotated[Path, Argument(metavar="RESULT", help="A saved result or schedule.")]


def check(
    file: o.File,
    result: Saved,
    json: o.Json = False,
    mode: o.Mode = None,
    objective: o.Objective = None,
    machines: o.Machines = None,
    setup: o.Setup = None,
) -> None:
    """Verify a saved schedule against its instance."""
    from splitmodel._files.checking import check_result
    from splitmodel._files.reading import about, read_document

    instance = sm.read(
        file, mode=mode, objective=objective, machines=machines, setup=setup
    )
    with about(result):
        violations = check_result(read_document(result), instance)

    if json:
        print_json({"valid": not violations, "violations": violations})
    elif violations:
        print("Invalid:")
        for violation in violations[:MAX_SHOWN]:
            print(f"- {printable(violation)}")
        if len(violations) > MAX_SHOWN:
            print(f"- and {len(violations) - MAX_SHOWN:,} more, which --json lists.")
    else:
        print("Valid: the schedule is feasible, and its figures agree with it.")
    raise Exit(1 if violations else 0)
