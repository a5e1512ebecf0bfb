"""What the heading of a column, or the name of a sheet, means."""

import re
import unicodedata
from typing import NamedTuple

TIMES = "processing", "setup", "release"
FIELDS = *TIMES, "weight", "order weight"
LABELS = "job", "machine", "family", "order"
SETTINGS = "format", "mode", "objective", "machine count"
FORMAT_HEADING = "splitmodel format"

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}

# Spaces and a plural's s do not count. The words after a bar are weak: they give way
# to a column that has one of those before it.
_SYNONYMS = {
    "job": "job jobname jobid jobno jobnumber | task taskname taskid name id item "
    "product article part operation lot",
    "machine": "machine machinename machineid machineno machinenumber | resource "
    "workcenter workcentre workstation station line processor equipment",
    "processing": "processing processingtime processtime proctime duration runtime "
    "pij pj | time worktime productiontime length",
    "setup": "setup setuptime setupduration changeover changeovertime sij sj "
    "| preparation preparationtime preptime",
    "release": "release releasedate releasetime rij rj earlieststart | ready readytime "
    "arrival arrivaltime availablefrom",
    "weight": "weight jobweight wj | importance",
    "family": "family familie familyname jobfamily setupfamily productfamily "
    "setupclass | class group",
    "order": "order ordername orderid orderno ordernumber customerorder",
    "order weight": "orderweight",
    "format": "splitmodelformat",
    "mode": "mode",
    "objective": "objective",
    "machine count": "machinecount numberofmachine",
    "sequence": "fromjob tojob previousjob nextjob fromfamily tofamily",
    "unused": "due duedate duetime deadline priority quantity qty amount cost price "
    "note comment remark description customer status date start end total sum "
    "average mean min max minimum maximum index no predecessor",
}
_MEANINGS = {
    word: (role, weak)
    for role, synonyms in _SYNONYMS.items()
    for weak, words in zip((False, True), synonyms.split("|"), strict=False)
    for word in words.split()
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


def heading(text: str) -> Heading:
    """Reads a heading such as ``Set-up time (min)``."""
    parts, unit = words(text), None
    if parts in (["job", "machine"], ["jobs", "machines"]):
        return Heading(text, "job")
    if parts in (["machine", "job"], ["machines", "jobs"]):
        return Heading(text, "machine")
    if parts in (["hours"], ["minutes"], ["seconds"], ["days"]):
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


def field_within(text: str) -> tuple[str, str] | None:
    """Finds a field among other words: ``Setup loom A`` gives setup and ``looma``."""
    parts = words(text)
    for length in (3, 2, 1):
        for at in range(len(parts) - length + 1):
            found = heading(" ".join(parts[at : at + length]))
            if found.role in FIELDS and not found.weak and not found.unit:
                return found.role, "".join(parts[:at] + parts[at + length :])
    return None
