"""Finding the same product or machine on another sheet."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from operator import itemgetter

from splitmodel._files.tables.columns import RoleTable
from splitmodel._files.tables.headings import without_units
from splitmodel._files.tables.roles import WORK, key_of


def machines_of(source: RoleTable) -> list[str]:
    """Returns the machines in the order of the file, however the rows were joined."""
    wide = [m for role, m in source.by_machine.values() if role in (*WORK, "mark")]
    rows = zip(source.table.along[1:], source.labels.get("machine", []), strict=False)
    long = dict.fromkeys(name for _, name in sorted(rows, key=itemgetter(0)) if name)
    return wide or list(long)


def rows_by_name(names: list[str]) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, name in enumerate(names):
        rows[name].append(row)
    return rows


def matcher(names: Iterable[str]) -> Callable[[str], str]:
    """Returns what finds a name among these, despite case, units or leading zeros."""

    def loose(name: str) -> str:
        return without_units(name).casefold().replace(" ", "").lstrip("0")

    known, similar = set(names), defaultdict(list)
    for name in filter(key_of, known):
        similar[loose(name)].append(name)

    def spelled(name: str) -> str:
        found = [] if name in known or not name else similar.get(loose(name), [])
        return found[0] if len(found) == 1 else name

    return spelled
