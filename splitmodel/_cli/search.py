"""``splitmodel search``."""

from pathlib import Path
from typing import Annotated

from typer import Option

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.gap import check_json_name, gap_document, gap_facts
from splitmodel._cli.terminal import (
    number,
    print_facts,
    print_json,
    print_table,
    working,
)

Machines = Annotated[int, Option("--machines", metavar="M", help="At most so many.")]
Jobs = Annotated[int, Option("--jobs", metavar="N", help="At most so many.")]
Rounds = Annotated[
    int | None, Option("--rounds", metavar="R", help="Stop after so many patterns.")
]
Output = Annotated[
    Path | None,
    Option(
        "-o",
        "--output",
        metavar="OUT",
        help="Save the instance as JSON. For NAME.json the proof goes to "
        "NAME.certificate.json, and the same command resumes from NAME.search.json.",
    ),
]


def search(
    formulation: o.Formulation,
    machines: Machines,
    jobs: Jobs,
    time_limit: o.TimeLimit = None,
    rounds: Rounds = None,
    seed: o.Seed = 0,
    output: Output = None,
    json: o.Json = False,
    solver: o.Solver = "highs",
    mode: o.Mode = None,
) -> None:
    """Seek the instance with the largest gap, and prove it."""
    from splitmodel._cli.progress import progress_line
    from splitmodel._cli.report import describe
    from splitmodel._files.instance_json import instance_document

    o.check_output(output)
    check_json_name(output)
    proof, state = (output and _beside(output, k) for k in ("certificate", "search"))
    with working(), progress_line() as progress:
        found = sm.search(
            formulation,
            machines=machines,
            jobs=jobs,
            mode=mode,
            time_limit=time_limit,
            rounds=rounds,
            seed=seed,
            state=state,
            solver=solver,
            progress=progress,
        )

    files = {}
    try:
        if output is not None and proof is not None:
            sm.write(found.instance, output)
            files = {"Saved as": output, "Resumes from": state}
            if found.certificate is not None:
                sm.write(found.certificate, proof)
                files["Certificate"] = proof
    finally:  # A failed write must not lose the answer.
        if json:
            print_json(
                {
                    "formulation": formulation,
                    **gap_document(found.measured, found.certificate),
                    "gap": found.gap if found.gap < float("inf") else None,
                    "rounds": found.rounds,
                    "certificate": str(proof) if "Certificate" in files else None,
                    "instance": instance_document(found.instance),
                }
            )
        else:
            print_facts(
                {"Instance": describe(found.instance), "Formulation": formulation}
                | gap_facts(found.measured, found.certificate)
                | {"Rounds": f"{found.rounds:,}"}
                | {label: str(path) for label, path in files.items()}
            )
            print()
            _print_times(found.instance)


def _beside(output: Path, kind: str) -> Path:
    o.check_output(path := output.with_name(f"{output.stem}.{kind}.json"))
    return path


def _print_times(instance: "sm.Instance") -> None:
    tables = instance.processing, instance.setup
    rows = [
        [job, machine, *(number(table[i, j]) for table in tables)]
        for j, job in enumerate(instance.jobs)
        for i, machine in enumerate(instance.machines)
        if instance.allowed[i, j]
    ]
    print_table(["job", "machine", "processing", "setup"], rows, 2)
