"""What the heading of a column, or the name of a sheet, means."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from splitmodel._files.tables.cells import Cell, shown
from splitmodel._files.tables.roles import (
    BY_MACHINE,
    LABELS,
    NEVER_MACHINES,
    ROLES,
    SYMBOLS,
    TIMES,
    WORK,
    key_of,
    word_set,
    words,
)
from splitmodel._files.tables.units import AMOUNTS, Units, split_units

_MEANINGS = {
    word: (name, word in role.weak.split())
    for name, role in ROLES.items()
    for word in f"{role.headings} {role.weak}".split()
}
_SMALL_WORDS = word_set("of the de d du des del la le l el a au")
_QUALIFIERS = word_set(
    "est estimated planned plan std standard required nominal target avg soll "
    "geplante prevu prevue estime estimee estimado estimada previsto prevista "
    "estandar"
)
_IDENTIFIERS = word_set("no nr n num number nummer numero id code codigo cod name nom")
_QUANTITY = re.compile(r"\b(qty|quantity|quantite|qte|cantidad)\b|menge\b")
_OTHER_QUANTITY = re.compile(
    r"\b(min|max|per|pro|par|por)\b|minim|maxim|stock|hand|scrap|ship|deliver|"
    "done|complet|produced|pack|good|lager|ausschuss|geliefert|gutmenge|istmenge|"
    "livree|entregada|producida"
)
_COUNTS = {"number", "no", "anzahl", "nombre", "nb", "numero"}


class Heading(NamedTuple):
    text: str
    role: str | None = None
    weak: bool = False
    units: Units = Units()
    machine: str | None = None  # Named in another row of the header.
    given: bool = False  # The user gave the role.


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Reads a heading such as ``Set-up time (min)``."""
    parts = words(text)
    if len(parts) == 2 and re.search(r"[/\\]", text):  # The corner of a wide table.
        first, second = (_meaning([word])[0] for word in parts)
        if "machine" in (first, second) and {first, second} & {"job", "product"}:
            return Heading(text, first)
    if parts in (["job", "machine"], ["jobs", "machines"]):
        return Heading(text, "job")
    if parts in (["machine", "job"], ["machines", "jobs"]):
        return Heading(text, "machine")
    if (len(text) == 1 and text.isalpha()) or "=" in text:
        return Heading(text)
    if text in ("#", "№"):
        return Heading(text, "ignore")

    rest, units = split_units(text)
    role, weak = _meaning(parts)
    if parts in (["days"], ["tage"], ["jours"], ["dias"]):
        return Heading(text, "processing", True, units)
    if parts in (["tag"], ["jour"], ["dia"]):
        return Heading(text, "ignore")
    if role and not units.basis and not (units.time and len(parts) > 1):
        amount = Units(amount=parts[-1]) if role in ("measure", "quantity") else Units()
        known = role == "measure" and key_of(text) not in ("amount", "volume", "length")
        return Heading(text, role, weak, amount if known or units.amount else Units())
    if role == "min lot" or role == "per cycle":
        return Heading(text, role, weak)
    return _with_units(text, rest, units)


def _with_units(text: str, rest: list[str], units: Units) -> Heading:
    role, weak = _meaning(rest)
    bare = set(rest) <= _QUALIFIERS
    if units.basis == "capacity" or re.search("[€$£%]", text):
        return Heading(text, "ignore", units=units)
    if units.basis:
        if units.amount in NEVER_MACHINES or (
            rest and rest[-1] in AMOUNTS and not units.time
        ):
            return Heading(text, "ignore")
        if units.basis == "rate" and _meaning([units.amount or ""])[0] in (
            *WORK,
            "quantity",
        ):
            units = units._replace(amount=None)  # As in 'Output/h'.
        if role in WORK or (bare and units.time):
            return Heading(text, units.basis, False, units)
        if role == "setup" and units.amount in ("batch", "lot", "los", "lote"):
            return Heading(text, role, weak, Units(units.time))
        role = "ignore" if role and role not in ("setup", "machine") else None
    elif units.time:
        spelled = len(words(text)[-1]) > 1 or text.endswith((")", "]"))
        if spelled and (bare or rest in (["machine"], ["maquina"])):
            return Heading(text, "processing", True, units)
        if "capacity" in rest or (role == "available" and weak and "(" not in text):
            return Heading(text, "ignore", units=units._replace(basis="capacity"))
        if role in (*TIMES, "rate", "ignore"):
            return Heading(text, role, weak, units)
        if not spelled:
            units = Units()  # "Machine D" and "Line H" state no unit.
        role = None
    elif role == "weight" and units.amount in AMOUNTS:
        return Heading(text, "measure", units=units)
    elif role in ("quantity", "measure", "lot", "min lot", "due", "ignore"):
        return Heading(text, role, weak, units)
    elif _QUANTITY.search(" ".join(rest)) and not _OTHER_QUANTITY.search(
        " ".join(rest)
    ):
        return Heading(text, "quantity", True, units)
    elif rest[:1] and rest[0].startswith(("operation", "vorgang", "operacion")):
        return Heading(text, "operation" if "".join(rest).isalpha() else None, True)
    else:
        role = None
    return Heading(text, "ignore" if NEVER_MACHINES & set(rest) else role, units=units)


def _meaning(parts: list[str]) -> tuple[str | None, bool]:
    """Returns the role of some words, and whether it is weak."""
    if len(parts) > 1 and len(parts[-1]) == 1 < len(parts[0]) and parts[-1] != "n":
        return None, False  # 'Line A' is not the Spanish línea.
    if found := _listed("".join(parts)):
        return found
    plain = [word for word in parts if word not in _SMALL_WORDS]
    if len(parts) > 1 and parts[-1] in _SMALL_WORDS - {"of"}:
        return None, False  # As in 'Line A'.
    if (found := _listed("".join(plain))) and found[0] != "ignore":
        return found
    found = _listed("".join(word for word in plain if word not in _QUALIFIERS))
    if found and ROLES[found[0]].kind in ("time", "number"):
        return found

    if len(plain) == 2 and plain[0] in _COUNTS and (found := _listed(plain[1])):
        if found[0] in ("quantity", "measure", "max machines", "per cycle"):
            return found
        if found[0] == "product" and plain[1].endswith("s"):
            return "quantity", True
    named = "".join(
        word for word in parts if word not in _IDENTIFIERS | _SMALL_WORDS - {"of"}
    )
    for key in named, re.sub("s?(nummer|nr|name|number|no|id|code)$", "", named):
        if (found := _listed(key)) and found[0] in LABELS:
            return found
        if found and found[0] == "lot":
            return "job", True
    return None, False


def _listed(key: str) -> tuple[str, bool] | None:
    spellings = key, key.removesuffix("s"), re.sub("([aou])e(?=.)", r"\1", key)
    return next((_MEANINGS[k] for k in spellings if k in _MEANINGS), None)


def headings_of(cells: Sequence[Cell], given: Mapping[str, str]) -> list[Heading]:
    """Reads a header. The papers' letters count unless machines are lettered."""
    texts = [shown(cell) for cell in cells]
    found = [heading(text) for text in texts]
    single = {text.lower() for text in texts if len(text) == 1}
    if "p" in single and single <= set(SYMBOLS):
        found = [h._replace(role=SYMBOLS.get(h.text.lower(), h.role)) for h in found]
    return [with_given_role(h, given) for h in found] if given else found


def with_given_role(found: Heading, given: Mapping[str, str]) -> Heading:
    keys = lookup_key(found.text), lookup_key(without_units(found.text))
    if role := given.get(keys[0]) or given.get(keys[1]):
        return found._replace(role=role, weak=False, given=True)
    return found


def lookup_key(text: str) -> str:
    """Returns what a heading shares with the ways in which a user may type it."""
    return key_of(text) or text


def without_units(text: str) -> str:
    """Returns ``Line 1`` for ``Line 1 (pcs/h)`` and for ``Line 1 pcs/h``."""
    units = heading(text).units
    if not (units.time or units.basis):
        return text
    rest = "".join(split_units(text)[0])
    return part_with(text, rest) or text


def part_with(text: str, key: str) -> str | None:
    """Returns the part of a heading that has these words, as it was typed."""
    found = list(re.finditer(r"[^\W_]+", text[:200]))
    parts = (text[a.start() : b.end()] for a in found for b in found[::-1])
    part = next((part for part in parts if part and key_of(part) == key), None)
    return part and part + ")" * (part.count("(") > part.count(")"))


def role_within(text: str, weak: bool = False) -> tuple[str, str] | None:
    """Finds a role among other words: ``Setup loom A`` gives setup and ``looma``."""
    units = heading(text).units
    parts = split_units(text)[0] if units.time or units.basis else words(text)
    for length in (4, 3, 2, 1):
        for at in range(len(parts) - length + 1):
            inner = parts[at : at + length]
            plain = inner[:1] + [
                word for word in inner[1:-1] if word not in _SMALL_WORDS
            ]
            role, is_weak = _listed("".join(plain + inner[1:][-1:])) or (None, False)
            if role in BY_MACHINE and (weak or not is_weak):
                return role, "".join(parts[:at] + parts[at + length :])
    if weak and units.time:
        return "processing", "".join(parts)
    return None
