"""Recognising routings, in which a job visits several machines in turn."""

import re
from collections import defaultdict

from splitmodel._files.tables.cells import shown
from splitmodel._files.tables.headings import heading
from splitmodel._files.tables.numbers import BARS
from splitmodel._files.tables.roles import key_of, words
from splitmodel._files.tables.table import Table
from splitmodel._support import InputError

ROUTING = (
    "a routing: each job visits several machines in turn. That is another problem: "
    "here any one of a job's machines can do all of it."
)
_PREDECESSORS = re.compile(
    "predeces|successor|dependson|dependenc|preced(es|ence|edby)|nextop|vorganger|"
    "nachfolger|anteriorite"
)
_ROUTES = re.compile("rout(e|ing)|arbeitsplan|gamme|ruta|machinesequence|operations")
_STEP = re.compile(
    r"(?:op|oper|operation|step|stage|ag|afo|arbeitsgang|vorgang|schritt|stufe|etape|"
    r"phase|operacion|paso|etapa|fase) ?(\d+)\b"
)
_STAGES = {  # Machines of two stages cannot stand in for each other.
    "cutting": "saw|sawing|sage|sagen|scie|sciage|sierra|cut|cutting|zuschnitt|decoupe|"
    "corte",
    "machining": "lathe|turning|mill|milling|drill|drilling|machining|dreh.*|fras.*|"
    "bohr.*|tournage|fraisage|percage|usinage|torno|torneado|fresa.*|taladr.*|"
    "mecanizado",
    "bending": "bend|bending|biegen|abkanten|pliage|plegado",
    "welding": "weld.*|schweiss.*|soud.*|solda.*",
    "coating": "paint.*|coating|lackier.*|peinture|pintura",
    "assembly": "assembl.*|montage|ensambl.*|montaje",
    "inspection": "inspect.*|prufung|prufen|controle|inspeccion",
    "packing": "pack|packing|packaging|verpack.*|emballage|embalaje|empaque",
    "mixing": "mix|mixer|mixing|misch.*|melange.*|mezcla.*",
    "filling": "fill|filling|abfull.*|remplissage|llenado",
    "sewing": "sewing|nahen|couture|costura",
    "baking": "oven|baking|ofen|cuisson|horno",
}


def check_header(table: Table) -> None:
    """Refuses columns for steps in sequence, and links between jobs."""
    keys = {
        key_of(found.text): k
        for k, found in enumerate(table.headings)
        if not found.given
    }
    second = [
        (heading(key[:-1]).role, k) for key, k in keys.items() if key.endswith("2")
    ]
    if {"machine", "processing"} <= {role for role, _ in second}:
        raise InputError(
            f"{table.title(second[0][1])} suggests {ROUTING} If they are alternatives, "
            "give each machine of a job a row."
        )
    steps = {}
    for k, found in enumerate(table.headings):
        if found.given:
            continue
        if step := _STEP.search(" ".join(words(found.text))):
            steps[step[1]] = k
        cells = (
            [shown(cell) for cell in table.filled(k)]
            if found.role in (None, "ignore")
            else []
        )
        if len(steps) > 1 or (
            _ROUTES.fullmatch(key_of(found.text))
            and any(re.search(r"\w\s*(-?>|→|[,;]| - )\s*\w", cell) for cell in cells)
        ):
            raise InputError(f"{table.title(k)} suggests {ROUTING}")
        if _PREDECESSORS.match(key_of(found.text)) and set(cells) - {"0", *BARS}:
            raise InputError(
                f"{table.title(k)} suggests a routing, or precedence between jobs. "
                "That is another problem: here no job waits for another."
            )


def check_operations(table: Table, keys: list[int]) -> None:
    """Refuses a job, named by the key columns, that has several operations."""
    for column in table.having("operation"):
        first: dict[tuple[str, ...], str] = {}
        job: tuple[str, ...] = ()
        named = zip(*map(table.names, keys), strict=True)
        for row, (key, step) in enumerate(zip(named, table.names(column), strict=True)):
            job = key if any(key) else job  # Reports name a job in its first row only.
            if step and first.setdefault(job, step) != step:
                name = " ".join(filter(None, job))
                raise InputError(
                    f"{table.place(column, row)} gives {name!r:.40} a second "
                    f"operation, which suggests {ROUTING}"
                )


def check_stages(pairs: list[tuple[str, str]], remedy: str) -> None:
    """Refuses a job on machines named after different stages, as Saw and Paint."""
    stages = {
        machine: stage_of(machine) for machine in {machine for _, machine in pairs}
    }
    visited: dict[str, dict[str, str]] = defaultdict(dict)
    for job, machine in pairs:
        if job and (stage := stages[machine]):
            visited[job].setdefault(stage, machine)

    for job, machines in visited.items():
        if len(machines) > 1:
            first, second, *_ = machines.values()
            raise InputError(
                f"Job {job!r:.40} has times on {first!r} and {second!r}, which "
                f"suggests {ROUTING} Only if they are alternatives, say so: {remedy}."
            )


def stage_of(machine: str) -> str | None:
    parts = [word.rstrip("0123456789") for word in words(machine)]
    fits = (s for s, names in _STAGES.items() for w in parts if re.fullmatch(names, w))
    return next(fits, None)
