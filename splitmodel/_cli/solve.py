"""``splitmodel solve``."""

import time
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.terminal import print_json, working

Method = Annotated[
    str,
    Option("--method", metavar="NAME", help="A name from 'list', or a chain 'A >> B'."),
]
Output = Annotated[
    Path | None,
    Option("-o", "--output", metavar="OUT", help="Save as JSON, CSV or XLSX."),
]
Improve = Annotated[
    bool, Option("--improve", help="Improve the method's schedule afterwards.")
]
Picture = Annotated[
    Literal["gantt", "support", "loads"], Option("--picture", help="What --plot draws.")
]


def solve(
    file: o.File,
    method: Method = "auto",
    time_limit: o.TimeLimit = None,
    improve: Improve = False,
    output: Output = None,
    plot: o.Plot = None,
    picture: Picture = "gantt",
    json: o.Json = False,
    solver: o.Solver = "highs",
    seed: o.Seed = 0,
    mode: o.Mode = None,
    objective: o.Objective = None,
    machines: o.Machines = None,
    setup: o.Setup = None,
    alpha: o.Alpha = None,
    beta: o.Beta = None,
    gamma: o.Gamma = None,
    epsilon: o.Epsilon = None,
) -> None:
    """Find a verified schedule, with a lower bound."""
    began = time.monotonic()
    from splitmodel._cli.progress import progress_line
    from splitmodel._cli.report import print_result
    from splitmodel._files.result_json import result_document
    from splitmodel._files.writing import check_ending
    from splitmodel._plots.saving import blank_axes, save

    o.check_output(output, file)
    if output is not None:
        check_ending(output)
    o.check_plot(plot, file)

    instance = sm.read(
        file, mode=mode, objective=objective, machines=machines, setup=setup
    )
    run = sm.solve  # Loads the library.
    if time_limit is not None and time_limit > 0:  # Starting up counts, mostly.
        time_limit = max(time_limit - (time.monotonic() - began), min(time_limit, 0.5))

    with working(), progress_line() as progress:
        result = run(
            instance,
            method,
            solver=solver,
            time_limit=time_limit,
            seed=seed,
            progress=progress,
            improve=improve,
            **o.given(alpha=alpha, beta=beta, gamma=gamma, epsilon=epsilon),
        )

    try:
        if output is not None:
            sm.write(result, output)
        if plot is not None:
            save(getattr(sm, f"plot_{picture}")(result, blank_axes()), plot)
    finally:  # A failed write must not lose the answer.
        if json:
            print_json(result_document(result))
        else:
            print_result(result)
