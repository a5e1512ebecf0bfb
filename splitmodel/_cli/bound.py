"""``splitmodel bound``."""

from pathlib import Path
from typing import Annotated

from typer import Option

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.outputs import PICTURES, check_output, saving
from splitmodel._cli.terminal import noting, number, print_facts, print_json, working
from splitmodel._plots.saving import blank_axes, save

Write = Annotated[
    Path | None,
    Option("--write", metavar="OUT", help="Save the model as an .lp or .mps file."),
]


def bound(
    file: o.File,
    formulation: o.Formulation,
    time_limit: o.TimeLimit = None,
    write: Write = None,
    plot: o.Plot = None,
    json: o.Json = False,
    solver: o.Solver = "highs",
    mode: o.Mode = None,
    objective: o.Objective = None,
    machines: o.Machines = None,
    setup: o.Setup = None,
    alpha: o.Alpha = None,
    epsilon: o.Epsilon = None,
) -> None:
    """Solve a relaxation for its lower bound."""
    from splitmodel._cli.progress import progress_line
    from splitmodel._cli.report import describe

    check_output(write, (".lp", ".mps"), file)
    check_output(plot, PICTURES, file)
    with noting() as notes:
        instance = sm.read(
            file, mode=mode, objective=objective, machines=machines, setup=setup
        )
    with working(), progress_line() as progress:
        relaxation = sm.bound(
            instance,
            formulation,
            solver=solver,
            time_limit=time_limit,
            progress=progress,
            **o.given(alpha=alpha, epsilon=epsilon),
        )

    value, converged = relaxation.lower_bound, relaxation.converged
    notes += relaxation.notes
    document = {
        "formulation": formulation,
        "lower_bound": value,
        "converged": converged,
        "notes": notes,
    }

    def draw(path: Path) -> None:
        save(sm.plot_support(relaxation, blank_axes()), path)

    with saving({write: relaxation.write, plot: draw}, lambda: document):
        if json:
            print_json(document)
        else:
            caveat = "" if converged else " (valid, but not converged)"
            facts = {
                "Instance": describe(instance),
                "Formulation": formulation,
                "Lower bound": number(value) + caveat,
            }
            print_facts(facts, notes)
