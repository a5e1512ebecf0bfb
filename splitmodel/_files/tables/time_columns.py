"""Finding the columns of times and of their units, where no usual heading does."""

from dataclasses import replace

from splitmodel._files.notes import note
from splitmodel._files.tables import wide
from splitmodel._files.tables.cells import shown
from splitmodel._files.tables.headings import heading
from splitmodel._files.tables.meanings import is_numeric
from splitmodel._files.tables.roles import TOTALS, WORK, key_of, words
from splitmodel._files.tables.table import Table
from splitmodel._files.tables.units import is_unit, split_units


def with_given_machines(table: Table) -> Table:
    """In a wide table, the roles machine, unit time and rate each make a machine."""
    given = [k for k in table.having("machine", *WORK) if table.headings[k].given]
    names = [k for k in table.having("machine") if k not in given]
    timed = [k for k in table.having(*WORK) if k not in given]
    for k in (k for k in given if table.headings[k].role == "machine"):
        marks = {shown(cell).lower() for cell in table.filled(k)} <= wide.YES | wide.NO
        beside_times = timed or any(
            not wide.alike(table, j) for j in set(given) & set(table.having(*WORK))
        )
        if marks or (is_numeric(table, k) and not beside_times):
            table = table.with_role(k, "each machine")
        else:
            names.append(k)

    work = [k for k in given if table.headings[k].role in WORK]
    headings = list(table.headings)
    for k in work if not names else []:
        if len(work) > 1 or wide.alike(table, k):
            basis = headings[k].role if headings[k].role != "processing" else None
            units = headings[k].units._replace(basis=basis)
            headings[k] = headings[k]._replace(role="each machine", units=units)
    return replace(table, headings=headings)


def with_times(table: Table) -> Table:
    """Finds the one column of times where no usual heading does."""
    if table.having(*WORK, "each machine"):
        return table
    free = [k for k in range(len(table.headings)) if wide.may_be_machine(table, k)]
    long = bool(table.having("machine"))
    stated = [
        k for k in free if table.headings[k].units.basis or table.headings[k].units.time
    ]
    if len(stated) == 1 and not any(
        map(str.isdigit, "".join(split_units(table.headings[stated[0]].text)[0]))
    ):
        (k,) = stated
        if basis := table.headings[k].units.basis:
            return table.with_role(k, basis)
        if long:
            wide.refuse_near_miss(table, k, ["setup", "release"])
            return _taken_as_time(table, k)

    for k, found in enumerate(table.headings if long or not free else []):
        plain = heading(" ".join(w for w in words(found.text) if w not in TOTALS))
        if not found.given and (
            plain.role == "processing" or key_of(found.text) == "length"
        ):
            if found.role == "measure":
                return table.with_role(k, "processing")
            if not table.having("setup"):  # A total may include the setup.
                return _taken_as_time(table, k)
    return table


def _taken_as_time(table: Table, column: int) -> Table:
    note(f"{table.title(column)} was taken as the processing time.")
    return table.with_role(column, "processing")


def find_unit_columns(
    table: Table, columns: dict[str, int], rest: list[int]
) -> dict[int, int]:
    """A column of units such as MIN and H speaks of the one before it, or of all."""
    units = [
        k
        for k in rest
        if not table.headings[k].given and (cells := table.filled(k))
        if all(is_unit(shown(c)) and split_units(shown(c))[1].time for c in cells)
    ]
    times = [k for role, k in columns.items() if role in (*WORK, "setup")]
    times = [k for k in times if not table.headings[k].units.time]
    if len(units) == 1 and not (units[0] - 1 in times and units[0] + 1 in times):
        plain = not any(split_units(shown(c))[1].basis for c in table.filled(units[0]))
        return {k: units[0] for k in times if plain or k != columns.get("setup")}
    return {k: k + 1 for k in times if k + 1 in units}
