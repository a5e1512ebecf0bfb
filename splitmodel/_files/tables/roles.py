"""What the heading of a column, or the name of a sheet, means."""

import re
import unicodedata
from typing import Literal, NamedTuple

FORMAT_HEADING = "splitmodel format"
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}


class Role(NamedTuple):
    """What a column can hold. In its headings, spaces and a plural's s do not count."""

    kind: Literal["label", "time", "number", "setting", "other"]
    headings: str
    weak: str = ""  # Headings that give way to a column with one of those above.
    owners: tuple[str, ...] = ("job",)  # The labels that a number may belong to.
    default: float = 0


ROLES = {
    "job": Role(
        "label",
        "job jobname jobid jobno jobnumber",
        "task taskname taskid name id item product article part operation lot",
    ),
    "machine": Role(
        "label",
        "machine machinename machineid machineno machinenumber",
        "resource workcenter workcentre workstation station line processor equipment",
    ),
    "family": Role(
        "label",
        "family familie familyname jobfamily setupfamily productfamily setupclass",
        "class group",
    ),
    "order": Role("label", "order ordername orderid orderno ordernumber customerorder"),
    "processing": Role(
        "time",
        "processing processingtime processtime proctime duration runtime pij pj",
        "time worktime productiontime length",
    ),
    "setup": Role(
        "time",
        "setup setuptime setupduration changeover changeovertime sij sj",
        "preparation preparationtime preptime",
        owners=("job", "family"),
    ),
    "release": Role(
        "time",
        "release releasedate releasetime rij rj earlieststart",
        "ready readytime arrival arrivaltime availablefrom",
    ),
    "weight": Role("number", "weight jobweight wj", "importance", ("job", "order"), 1),
    "order weight": Role("number", "orderweight", owners=("order",)),
    "format": Role("setting", "splitmodelformat"),
    "mode": Role("setting", "mode"),
    "objective": Role("setting", "objective"),
    "machine count": Role("setting", "machinecount numberofmachine"),
    "sequence": Role("other", "fromjob tojob previousjob nextjob fromfamily tofamily"),
    "unused": Role(
        "other",
        "due duedate duetime deadline priority quantity qty amount cost price note "
        "comment remark description customer status date start end total sum average "
        "mean min max minimum maximum index no predecessor",
    ),
}
LABELS, TIMES, NUMBERS, SETTINGS = (
    [name for name, role in ROLES.items() if role.kind in kinds]
    for kinds in (["label"], ["time"], ["time", "number"], ["setting"])
)

_MEANINGS = {
    word: (name, word in role.weak.split())
    for name, role in ROLES.items()
    for word in f"{role.headings} {role.weak}".split()
}
_UNITS = {
    word: unit
    for unit, words in {
        "seconds": "s sec secs second seconds",
        "minutes": "min mins minute minutes",
        "hours": "h hr hrs hour hours",
        "days": "d day days",
    }.items()
    for word in words.split()
}
SYMBOLS = {"p": "processing", "s": "setup", "r": "release", "w": "weight", "j": "job"}


class Heading(NamedTuple):
    text: str
    role: str | None = None
    weak: bool = False
    unit: str | None = None


def words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text[:200]).casefold())


def key_of(text: str) -> str:
    """Returns a text without its case, spaces and punctuation."""
    return "".join(words(text))


def heading(text: str) -> Heading:
    """Reads a heading such as ``Set-up time (min)``."""
    parts, unit = words(text), None
    if parts in (["job", "machine"], ["jobs", "machines"]):
        return Heading(text, "job")
    if parts in (["machine", "job"], ["machines", "jobs"]):
        return Heading(text, "machine")
    if parts in [[name] for name in SECONDS]:
        return Heading(text, "processing", True, parts[0])

    if parts[-2:] in (["h", "mm"], ["hh", "mm"]):
        parts[-2:] = ["h"]
    if len(parts) > 1 and parts[-1] in _UNITS:
        unit = _UNITS[parts.pop()]
        parts = parts[:-1] if parts[-1] == "in" else parts

    key = "".join(parts)
    meaning = _MEANINGS.get(key) or _MEANINGS.get(key.removesuffix("s"))
    role, weak = meaning or (None, False)
    if role in TIMES or role == "unused" or (role and not unit):
        return Heading(text, role, weak, unit)
    bracketed = text.endswith((")", "]"))  # "Machine D" and "Line H" state no unit.
    return Heading(text, unit=unit if bracketed else None)


def role_within(text: str) -> tuple[str, str] | None:
    """Finds a role among other words: ``Setup loom A`` gives setup and ``looma``."""
    parts = words(text)
    for length in (3, 2, 1):
        for at in range(len(parts) - length + 1):
            found = heading(" ".join(parts[at : at + length]))
            if found.role in NUMBERS and not found.weak and not found.unit:
                return found.role, "".join(parts[:at] + parts[at + length :])
    return None
