"""An instance as the rows of a long or a wide table."""

import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from splitmodel._files.json_syntax import INSTANCE_FORMAT
from splitmodel._files.limits import MAX_TEXT, check_cells
from splitmodel._files.tables.cells import Cell, Sheet, SheetRow, shown, tidy
from splitmodel._files.tables.instance_reading import table_arguments
from splitmodel._files.tables.roles import FORMAT_HEADING, TIMES, heading, role_within
from splitmodel._problem import Instance
from splitmodel._support import InputError

Record = dict[str, Cell]


def long_rows(instance: Instance) -> list[list[Cell]]:
    """Returns a header and rows from which the same instance is read."""
    _check_names(instance)
    counted = instance.identical and instance.machines.numbered
    wanted = {
        "job": True,
        "machine": not counted,
        "processing": True,
        "setup": instance.has_setups or len(instance.families),
        "release": instance.has_releases,
        "weight": (instance.weight != 1).any(),
        "family": len(instance.families),
        "order": instance.orders,
        "order weight": instance.orders,
        "machine count": counted,
        "mode": True,
        "objective": True,
        FORMAT_HEADING: True,
    }
    header = [heading for heading, needed in wanted.items() if needed]
    height = 1 if counted else instance.num_machines
    check_cells(int(instance.allowed[:height].sum()) * len(header))

    records = list(_records(instance, height))
    records = [*_declarations(instance, records, height), *records]
    records[0] |= {
        "machine count": float(instance.num_machines),
        "mode": instance.mode,
        "objective": instance.objective,
        FORMAT_HEADING: INSTANCE_FORMAT,
    }
    check_cells(len(records) * len(header))
    return [list(header), *([record.get(h) for h in header] for record in records)]


def _records(instance: Instance, height: int) -> Iterator[Record]:
    """Yields a row for each allowed pair, and one more for each further order."""
    orders: list[list[Record]] = [[] for _ in instance.jobs]
    for order in instance.orders:
        for j in order.jobs:
            orders[j].append({"order": order.name, "order weight": order.weight})

    p, s, r = instance.processing, instance.setup, instance.release
    for j, job in enumerate(instance.jobs):
        family = instance.family[j]
        pairs: list[Record] = [
            {
                "job": job,
                "machine": instance.machines[i],
                "processing": float(p[i, j]),
                "setup": float(s[i, j]),
                "release": float(r[i, j]),
                "weight": float(instance.weight[j]),
                "family": instance.families[family] if family >= 0 else None,
            }
            for i in np.flatnonzero(np.isfinite(p[:height, j])).tolist()
        ]
        first, *further = orders[j] or [{}]
        yield from (pair | first for pair in pairs)
        yield from (pairs[0] | order for order in further)


def _declarations(
    instance: Instance, records: list[Record], height: int
) -> Iterator[Record]:
    """Yields rows without a job, where the others miss names or their sequence."""

    def implied(kind: str, names: list[str | None]) -> bool:
        return names == list(dict.fromkeys(r[kind] for r in records if r.get(kind)))

    machines = instance.machines[:height]
    if not implied("machine", list(machines)):
        for name in machines:
            yield {"machine": name}
    if not implied("family", list(instance.families)):
        for f, family in enumerate(instance.families):
            setups = instance.family_setup[:height, f].tolist()
            on = [None] if len(set(setups)) == 1 else machines
            for machine, setup in zip(on, setups, strict=False):
                yield {"family": family, "machine": machine, "setup": setup}
    if not implied("order", [order.name for order in instance.orders]):
        for order in instance.orders:
            yield {"order": order.name, "order weight": order.weight}


def _check_names(instance: Instance) -> None:
    machines = () if instance.machines.numbered else instance.machines
    orders = [str(order.name) for order in instance.orders]
    for name in (*instance.jobs, *machines, *instance.families, *orders):
        if tidy(name.encode(errors="replace").decode()) != name or len(name) > MAX_TEXT:
            raise InputError(
                f"A table would lose the exact spelling of the name {name!a:.60}, such "
                "as spaces at its ends. Write JSON, or rename it."
            )


def wide_rows(instance: Instance) -> list[list[Cell]]:
    """Returns the long table with the rows of each job and order joined into one.

    Setups and release dates get a column a machine only if they need it.
    """
    top, *body = long_rows(instance)
    if "machine" not in top:
        return [top, *body]

    spread = [f for f in TIMES if f == "processing" or _varies(instance, f)]
    header: list[str] = []
    for name in map(shown, top):
        if name in spread:
            header += [_title(name, machine) for machine in instance.machines]
        elif name != "machine":
            header.append(name)

    joined: dict[tuple[Cell, ...], Record] = {}
    for cells in body:
        long = {shown(k): v for k, v in zip(top, cells, strict=True) if v is not None}
        machine = shown(long.pop("machine", None))
        for role in (role for role in spread if role in long):
            time = long.pop(role)
            on = [machine] if machine else instance.machines
            long |= {_title(role, name): time for name in on}
        key = tuple(map(long.get, ("job", "family", "order")))
        joined.setdefault(key, {}).update(long)

    check_cells(len(joined) * len(header))
    rows: list[list[Cell]] = [list(header)]
    rows += ([record.get(h) for h in header] for record in joined.values() if record)
    _check_lossless(rows, instance)
    return rows


def _title(role: str, machine: str) -> str:
    return machine if role == "processing" else f"{role} {machine}"


def _varies(instance: Instance, role: str) -> bool:
    times = np.ma.masked_invalid(getattr(instance, role))
    shared = instance.family_setup if role == "setup" else np.zeros((1, 0))
    return bool(times.ptp(axis=0).any() or (shared != shared[0]).any())


def _check_lossless(rows: list[list[Cell]], instance: Instance) -> None:
    """Reads the table back, as a machine's name may pass for another heading."""
    sheet = Sheet([SheetRow(k, cells) for k, cells in enumerate(rows, start=1)])
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        if Instance(**table_arguments([sheet])) == instance:
            return

    odd = (m for m in instance.machines if heading(m).role or role_within(m))
    lost = f"the machine {name!r}" if (name := next(odd, None)) else "machines' names"
    raise InputError(
        f"A wide table would lose {lost}, which a heading cannot tell apart. Write a "
        "long table, or rename the machines."
    )
