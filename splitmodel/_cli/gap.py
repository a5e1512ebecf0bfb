"""``splitmodel gap``."""

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.terminal import number, print_facts, print_json, working


def gap(
    file: o.File,
    formulation: o.Formulation,
    time_limit: o.TimeLimit = None,
    json: o.Json = False,
    solver: o.Solver = "highs",
    mode: o.Mode = None,
    objective: o.Objective = None,
    machines: o.Machines = None,
    setup: o.Setup = None,
    alpha: o.Alpha = None,
    epsilon: o.Epsilon = None,
) -> None:
    """Compare a relaxation with the optimum."""
    from splitmodel._cli.report import describe

    instance = sm.read(
        file, mode=mode, objective=objective, machines=machines, setup=setup
    )
    with working():
        found = sm.gap(
            instance,
            formulation,
            solver=solver,
            time_limit=time_limit,
            **o.given(alpha=alpha, epsilon=epsilon),
        )

    if json:
        print_json(
            {
                "formulation": formulation,
                "lower_bound": found.lower_bound,
                "optimum": found.optimum,
                "gap": found.gap if found.gap < float("inf") else None,
                "proven": found.proven,
            }
        )
        return

    at_most = "" if found.proven else "not proven; at most "
    print_facts(
        {
            "Instance": describe(instance),
            "Formulation": formulation,
            "Lower bound": number(found.lower_bound),
            "Optimum": at_most + number(found.optimum),
            "Gap": at_most + number(found.gap),
        }
    )
