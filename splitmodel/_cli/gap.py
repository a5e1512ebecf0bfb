"""``splitmodel gap``."""

import math
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.outputs import JSON, check_output, saving
from splitmodel._cli.terminal import noting, number, print_facts, print_json, working

Certificate = Annotated[
    Path | None,
    Option("--certificate", metavar="OUT", help="Save an exact proof of the gap."),
]


def gap(
    file: o.File,
    formulation: o.Formulation,
    certificate: Certificate = None,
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

    check_output(certificate, JSON, file)
    with noting() as notes:
        instance = sm.read(
            file, mode=mode, objective=objective, machines=machines, setup=setup
        )
    parameters, proof = o.given(alpha=alpha, epsilon=epsilon), None
    with working():
        if certificate is None:
            found = sm.gap(
                instance,
                formulation,
                solver=solver,
                time_limit=time_limit,
                **parameters,
            )
        else:
            from splitmodel._gaps.certificates.certify import measure_and_certify

            context = sm.Context.start(solver, time_limit)
            found, proof = measure_and_certify(
                instance, formulation, context, parameters
            )

    notes += found.notes
    document = {
        "formulation": formulation,
        **gap_document(found, proof),
        "notes": notes,
    }
    files = {} if proof is None else {certificate: partial(sm.write, proof)}
    with saving(files, lambda: document) as saved:
        if json:
            print_json(document)
        else:
            facts = {"Instance": describe(instance), "Formulation": formulation}
            facts |= gap_facts(found, proof)
            if certificate in saved:
                facts["Certificate"] = str(saved[certificate])
            print_facts(facts, notes)


def gap_document(found: "sm.Gap", proof: "sm.Certificate | None") -> dict[str, Any]:
    low, high = (end if end < math.inf else None for end in found.interval)
    return {
        "lower_bound": found.lower_bound,
        "optimum": found.optimum,
        "gap": high,
        "proven": found.proven,
        "interval": [low, high],
        "certified_gap": None if proof is None else float(proof.gap),
    }


def gap_facts(found: "sm.Gap", proof: "sm.Certificate | None") -> dict[str, str]:
    def unproven(low: float, high: float) -> str:
        return f"from {number(low)} to {number(high)} (not proven)"

    optimal = found.result.status == "optimal"
    facts = {
        "Lower bound": number(found.lower_bound)
        + ("" if found.relaxation.converged else " (valid, but not converged)"),
        "Optimum": number(found.optimum)
        if optimal
        else unproven(found.result.lower_bound, found.optimum),
        "Gap": number(found.gap) if found.proven else unproven(*found.interval),
    }
    return facts if proof is None else facts | {"Certified": claim(proof)}


def claim(proof: "sm.Certificate") -> str:
    """Words a certificate's gap, whose decimal form is rounded down."""
    text, rounded = str(proof.gap), math.floor(proof.gap * 10**6)
    if proof.gap.denominator > 1:
        sign = "=" if rounded == proof.gap * 10**6 else ">"
        whole, rest = divmod(rounded, 10**6)
        text += f" {sign} {whole}.{rest:06}".rstrip("0").rstrip(".")
    return f"the gap is at least {text}"
