"""``splitmodel search``."""

from functools import partial
from pathlib import Path
from typing import Annotated

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.outputs import JSON, check_output, saving
from splitmodel._cli.progress import progress_line
from splitmodel._cli.relaxations import gap_document, gap_facts
from splitmodel._cli.terminal import (
    noting,
    number,
    print_facts,
    print_json,
    print_table,
    working,
)

Machines = Annotated[int, o.option("--machines", "M", "At most so many.")]
Jobs = Annotated[int, o.option("--jobs", "N", "At most so many.")]
Rounds = Annotated[
    int | None, o.option("--rounds", "R", "Stop after so many patterns.")
]
OUTPUT = (
    "Save the instance as JSON. For NAME.json the proof goes to NAME.certificate.json, "
    "and the same command resumes from NAME.search.json."
)


def search(
    formulation: o.Formulation,
    machines: Machines,
    jobs: Jobs,
    time_limit: o.TimeLimit = None,
    rounds: Rounds = None,
    seed: o.Seed = 0,
    output: Annotated[Path | None, o.output(OUTPUT)] = None,
    json: o.Json = False,
    solver: o.Solver = "highs",
    mode: o.Mode = None,
) -> None:
    """Seek the instance with the largest gap, and prove it."""
    from splitmodel._files.instance_json import instance_document

    check_output(output, JSON)
    proof, state = (output and _beside(output, k) for k in ("certificate", "search"))
    with working(), noting() as notes, progress_line() as progress:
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

    instance = found.instance
    notes += found.measured.notes
    document = {
        **gap_document(formulation, found.measured, found.certificate),
        "gap": found.gap if found.gap < float("inf") else None,
        "rounds": found.rounds,
        "certificate": None,
        "notes": notes,
        "instance": instance_document(instance),
    }
    files = {output: partial(sm.write, instance)}
    if found.certificate is not None:
        files[proof] = partial(sm.write, found.certificate)

    with saving(files, lambda: document) as saved:
        if proof in saved:
            document["certificate"] = str(saved[proof])
        if json:
            print_json(document)
        else:
            places = {
                "Saved as": saved.get(output),
                "Resumes from": state,
                "Certificate": saved.get(proof),
            }
            facts = gap_facts(instance, formulation, found.measured, found.certificate)
            facts["Rounds"] = f"{found.rounds:,}"
            print_facts(facts | {k: str(p) for k, p in places.items() if p}, notes)
            print()
            _print_times(instance)


def _beside(output: Path, kind: str) -> Path:
    check_output(path := output.with_name(f"{output.stem}.{kind}.json"), JSON)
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
