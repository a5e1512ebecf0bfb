"""Tables of problems that look like ours, and would get a wrong plan."""

import re
from collections import defaultdict
from itertools import combinations

from splitmodel._files.notes import SEQUENCE_DEPENDENT, note
from splitmodel._files.tables.cells import Sheet, shown
from splitmodel._files.tables.dates import is_date, split_time
from splitmodel._files.tables.header import (
    HEADER_WITHIN,
    HEADINGS_WITHIN,
    find_header,
    guess_header,
)
from splitmodel._files.tables.headings import heading, role_within
from splitmodel._files.tables.numbers import BARS, is_number, possible_values
from splitmodel._files.tables.roles import LABELS, LINE_LABELS, WORK, key_of, words
from splitmodel._files.tables.table import Table
from splitmodel._support import InputError

ROUTING = (
    "a routing: each job visits several machines in turn. That is another problem: "
    "here any one of a job's machines can do all of it."
)
CALENDARS = (
    "the machines have different calendars. That is another problem: here all machines "
    "share one calendar, and each may become available at its own time."
)

_FROM = set(
    [
        "from",
        "previous",
        "before",
        "prev",
        "preceding",
        "von",
        "vorher",
        "de",
        "depuis",
        "desde",
        "precedent",
        "anterior",
    ]
)
_TO = set(
    [
        "to",
        "after",
        "next",
        "following",
        "nach",
        "auf",
        "zu",
        "a",
        "vers",
        "hacia",
        "hasta",
        "suivant",
        "siguiente",
    ]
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
    "cutting": "saw|sawing|sage|sagen|scie|sciage|sierra|cut|cutting|zuschnitt|decoupe|corte",
    "machining": "lathe|turning|mill|milling|drill|drilling|machining|dreh.*|fras.*|bohr.*|"
    "tournage|fraisage|percage|usinage|torno|torneado|fresa.*|taladr.*|mecanizado",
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


def check_setups(sheet: Sheet, names: set[str], machines: set[str]) -> None:
    """Refuses a matrix or a list of setups between these jobs, products or families."""
    last = max(find_header(sheet) or 0, guess_header(sheet) or 0)
    rows = sheet.rows
    after_gaps = [
        k for k in range(last + 1, len(rows)) if rows[k].number > rows[k - 1].number + 1
    ]
    lower = {
        k + step for k in after_gaps[:HEADER_WITHIN] for step in (0, 1)
    }  # More tables.
    for at in sorted({*range(last + 1), *lower} & set(range(len(rows)))):
        row = rows[at]
        header = [shown(cell) for cell in row.cells[:HEADINGS_WITHIN]]
        below = [other.cells for other in sheet.rows[at + 1 :][:HEADINGS_WITHIN]]
        columns = [
            [shown(cells[k]) if k < len(cells) else "" for cells in below]
            for k in range(len(header))
        ]
        if _is_list(header, columns, names) or _is_matrix(
            sheet, header, columns, names, machines
        ):
            raise InputError(f"{sheet.place(row.number)} suggests {SEQUENCE_DEPENDENT}")


def _is_list(header: list[str], columns: list[list[str]], names: set[str]) -> bool:
    def headed(direction: set[str]) -> list[int]:
        return [
            k
            for k, text in enumerate(header)
            if direction & set(words(text)[:1] + words(text)[-1:])
            if _names_work([word for word in words(text) if word not in direction])
            if any(c in names or not _is_time(c) for c in columns[k] if c)
        ]

    before, after = headed(_FROM), headed(_TO)
    roles = [heading(text).role for text in header]
    if before and after:
        known = names & set(columns[after[0]]) - {""}
        return bool(known) or not set(roles) & set(LINE_LABELS)
    kinds = {
        heading(header[k].split()[-1]).role for k in before + after if " " in header[k]
    }
    if kinds & {"job", "family", "product"} and len(header) > 2:
        return True

    # Two columns of the same names, beside times.
    cells = [set(column) - {""} for column in columns]
    named = [
        k
        for k, own in enumerate(cells)
        if len(own) > 1 and own <= names and not any(map(is_number, own))
    ]
    return bool({"setup", "processing"} & set(roles)) and any(
        cells[a] == cells[b]
        and columns[a] != columns[b]
        and roles[b] in (None, roles[a])
        for a, b in combinations(named, 2)
    )


def _names_work(parts: list[str]) -> bool:
    kinds = {
        "colour",
        "color",
        "farbe",
        "couleur",
        "format",
        "formato",
        "grade",
        "size",
    }
    role = heading(" ".join(parts)).role
    return not parts or role in ("job", "product", "family") or parts[0] in kinds


def _is_time(text: str) -> bool:
    return is_number(text) or is_date(text) or split_time(text)[1] is not None


def _is_matrix(
    sheet: Sheet,
    header: list[str],
    columns: list[list[str]],
    names: set[str],
    machines: set[str],
) -> bool:
    """Whether the names down some column also head columns of numbers."""
    bare = [
        re.sub(r"(?i)^(setup|changeover)?\W*(to|after|nach|vers)\W+", "", t)
        for t in header
    ]
    for k, labels in enumerate(columns[:HEADER_WITHIN]):
        down = set(labels) - {""}
        across = [at for at, text in enumerate(bare) if at > k and text in down]
        if len(across) < 2 or not any(
            is_number(c) for at in across for c in columns[at]
        ):
            continue
        found = {bare[at] for at in across}
        diagonal = [columns[at][labels.index(bare[at])] for at in across]
        hollow = all(
            c in ("", *BARS) or possible_values(c)[:1] == [0] for c in diagonal
        )
        about_setups = "setup" in (
            (role_within(text) or [None])[0] for text in (sheet.name, header[k])
        ) or bool(_FROM & set(words(header[k])))

        if (
            len(found) < len(across)
            or is_number(header[k])
            or heading(header[k]).role == "machine"
        ):
            continue
        if _FROM & set(words(header[k])) and _TO & set(words(header[k])):
            return True
        if found <= machines:  # Jobs and machines may both be numbered or lettered.
            if hollow and found == down and len(found) > 2:
                return True
        elif about_setups or (
            found & names and (hollow or not all(map(is_number, found)))
        ):
            return True
    return False


def check_header(table: Table) -> None:
    """Refuses columns for steps in sequence, and links between jobs."""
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
                f"{table.title(k)} suggests a routing, or precedence between jobs. That "
                "is another problem: here no job waits for another."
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
                    f"{table.place(column, row)} gives {name!r:.40} a second operation, "
                    f"which suggests {ROUTING}"
                )


def check_stages(pairs: list[tuple[str, str]], remedy: str) -> None:
    """Refuses a job whose machines are named after different stages, as Saw and Paint."""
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
                f"Job {job!r:.40} has times on {first!r} and {second!r}, which suggests "
                f"{ROUTING} Only if they are alternatives, say so: {remedy}."
            )


def stage_of(machine: str) -> str | None:
    parts = [word.rstrip("0123456789") for word in words(machine)]
    fits = (s for s, names in _STAGES.items() for w in parts if re.fullmatch(names, w))
    return next(fits, None)


def check_working_hours(table: Table, machine: int) -> None:
    """Refuses a list of machines that gives them different hours or downtimes."""
    for k, found in enumerate(table.headings):
        said = set(words(found.text))
        if (
            found.given
            or k == machine
            or found.role in (*LABELS, "available", "release")
        ):
            continue
        pauses = said & _PAUSES and table.filled(k)
        hours = (
            found.units.basis == "capacity"
            or found.role == "processing"
            or (said & _HOURS and found.role not in WORK)
        )
        if pauses or (hours and len(set(table.columns[k])) > 1):
            raise InputError(f"{table.title(k)} suggests that {CALENDARS}")
        if hours and table.filled(k):
            note(f"{table.title(k)} sets no calendar. For one, add a sheet 'Shifts'.")


_PAUSES = set(
    [
        "until",
        "downtime",
        "down",
        "maintenance",
        "unavailable",
        "bis",
        "wartung",
        "stillstand",
        "arret",
        "jusqu",
        "mantenimiento",
        "parada",
        "hasta",
    ]
)
_HOURS = set(
    [
        "shift",
        "shifts",
        "calendar",
        "start",
        "end",
        "mon",
        "monday",
        "schicht",
        "schichten",
        "schichtmodell",
        "kalender",
        "beginn",
        "ende",
        "mo",
        "montag",
        "equipes",
        "calendrier",
        "horaire",
        "horaires",
        "debut",
        "fin",
        "lundi",
        "turno",
        "turnos",
        "calendario",
        "horario",
        "inicio",
        "lunes",
    ]
)
