"""``splitmodel bound`` and ``splitmodel gap``, which measure a relaxation."""

import math
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.outputs import JSON, PICTURES, check_output, drawing, saving
from splitmodel._cli.progress import progress_line
from splitmodel._cli.terminal import (
    describe,
    noting,
    number,
    print_facts,
    print_json,
    working,
)

Write = Annotated[
    Path | None, o.option("--write", "OUT", "Save the model as an .lp or .mps file.")
]
Certificate = Annotated[
    Path | None, o.option("--certificate", "OUT", "Save an exact proof of the gap.")
]
Formulation = Annotated[
    str | None,
    o.option("--formulation", "NAME", "A name from 'list', or FILE.py:NAME."),
]
Method = Annotated[
    str | None, o.option("--method", "NAME", "Compare a method's value instead.")
]
Against = Annotated[
    str | None,
    o.option("--against", "MODE", "Compare a looser mode's optimum instead."),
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
    column: o.Columns = None,
    strict: o.Strict = False,
    start: o.Start = None,
    encoding: o.Encoding = None,
    alpha: o.Alpha = None,
    epsilon: o.Epsilon = None,
    level: o.Level = None,
) -> None:
    """Solve a relaxation for its lower bound."""
    check_output(write, (".lp", ".mps"), file)
    check_output(plot, PICTURES, file)
    with noting() as notes:
        instance = o.read(
            file, mode, objective, machines, setup, column, strict, start, encoding
        )
    with working(), progress_line() as progress:
        relaxation = sm.bound(
            instance,
            formulation,
            solver=solver,
            time_limit=time_limit,
            progress=progress,
            **o.given(alpha=alpha, epsilon=epsilon, level=level),
        )

    notes = list(dict.fromkeys(notes + relaxation.notes))
    document = {
        "formulation": formulation,
        "lower_bound": relaxation.lower_bound,
        "converged": relaxation.converged,
        "notes": notes,
    }
    files = {write: relaxation.write, plot: drawing("support", relaxation)}
    with saving(files, lambda: document):
        if json:
            print_json(document)
        else:
            facts = {"Instance": describe(instance), "Formulation": formulation}
            print_facts(facts | {"Lower bound": _bound_text(relaxation)}, notes)


def gap(
    file: o.File,
    formulation: Formulation = None,
    method: Method = None,
    against: Against = None,
    certificate: Certificate = None,
    time_limit: o.TimeLimit = None,
    json: o.Json = False,
    solver: o.Solver = "highs",
    mode: o.Mode = None,
    objective: o.Objective = None,
    machines: o.Machines = None,
    setup: o.Setup = None,
    column: o.Columns = None,
    strict: o.Strict = False,
    start: o.Start = None,
    encoding: o.Encoding = None,
    alpha: o.Alpha = None,
    beta: o.Beta = None,
    gamma: o.Gamma = None,
    epsilon: o.Epsilon = None,
    level: o.Level = None,
) -> None:
    """Compare a relaxation, a method or a looser mode with the optimum."""
    check_output(certificate, JSON, file)
    with noting() as notes:
        instance = o.read(
            file, mode, objective, machines, setup, column, strict, start, encoding
        )
    parameters = o.given(
        alpha=alpha, beta=beta, gamma=gamma, epsilon=epsilon, level=level
    )
    subject, proof = o.given(method=method, against=against), None
    with working():
        if certificate is None:
            settings = {"solver": solver, "time_limit": time_limit, **parameters}
            found = sm.gap(instance, formulation, **subject, **settings)
        else:
            from splitmodel._gaps.certificates.certify import measure_and_certify

            context = sm.Context.start(solver, time_limit)
            found, proof = measure_and_certify(
                instance, formulation, context, parameters, **subject
            )

    notes = list(dict.fromkeys(notes + found.notes))
    name = formulation or method or against or ""
    document = gap_document(name, found, proof) | {"notes": notes}
    files = {} if proof is None else {certificate: partial(sm.write, proof)}
    with saving(files, lambda: document) as saved:
        if json:
            print_json(document)
        else:
            facts = gap_facts(instance, name, found, proof)
            if certificate in saved:
                facts["Certificate"] = str(saved[certificate])
            print_facts(facts, notes)


def gap_document(
    name: str, found: "sm.Gap", proof: "sm.Certificate | None"
) -> dict[str, Any]:
    """Returns the JSON of a gap. ``name`` is that of a formulation, method or mode."""
    low, high = (end if end < math.inf else None for end in found.interval)
    kind = _kind(found)
    return {
        kind: name,
        **({"value": found.value} if kind == "method" else {}),
        "lower_bound": found.lower_bound,
        "optimum": found.optimum,
        "gap": low if kind == "method" else high,
        "proven": found.proven,
        "interval": [low, high],
        "certified_gap": None if proof is None else float(proof.gap),
    }


def gap_facts(
    instance: "sm.Instance", name: str, found: "sm.Gap", proof: "sm.Certificate | None"
) -> dict[str, str]:
    def unproven(low: float, high: float) -> str:
        return f"from {number(low)} to {number(high)} (not proven)"

    def optimum(result: "sm.Result") -> str:
        if result.status == "optimal":
            return number(result.value)
        return unproven(result.lower_bound, result.value)

    facts = {"Instance": describe(instance), _kind(found).capitalize(): name}
    if found.relaxation is not None:
        facts["Lower bound"] = _bound_text(found.relaxation)
    elif _kind(found) == "method":
        facts["Value"] = number(found.value)
    elif found.compared is not None:
        facts["Its optimum"] = optimum(found.compared)
    facts["Optimum"] = optimum(found.result)
    facts["Gap"] = number(found.gap) if found.proven else unproven(*found.interval)
    return facts if proof is None else facts | {"Certified": claim(proof)}


def _kind(found: "sm.Gap") -> str:
    from splitmodel._gaps.gap import MethodGap  # Slow to import.

    if isinstance(found, MethodGap):
        return "method"
    return "against" if found.relaxation is None else "formulation"


def _bound_text(relaxation: "sm.Relaxation") -> str:
    caveat = "" if relaxation.converged else " (valid, but not converged)"
    return number(relaxation.lower_bound) + caveat


def claim(proof: "sm.Certificate") -> str:
    """Words a certificate's gap, whose decimal form is rounded down."""
    text, rounded = str(proof.gap), math.floor(proof.gap * 10**6)
    if proof.gap.denominator > 1:
        sign = "=" if rounded == proof.gap * 10**6 else ">"
        whole, rest = divmod(rounded, 10**6)
        text += f" {sign} {whole}.{rest:06}".rstrip("0").rstrip(".")
    return f"the gap is at least {text}"
