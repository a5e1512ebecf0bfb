"""An instance as the rows of a long table."""

from collections.abc import Iterator

import numpy as np

from splitmodel._files.limits import check_cells
from splitmodel._files.tables.grid import Cell, tidy
from splitmodel._files.tables.headings import FORMAT_HEADING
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
        FORMAT_HEADING: "splitmodel-instance/1",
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
            alike = len(set(setups)) == 1
            for machine, setup in zip(
                [None] if alike else machines, setups, strict=False
            ):
                yield {"family": family, "machine": machine, "setup": setup}
    if not implied("order", [order.name for order in instance.orders]):
        for order in instance.orders:
            yield {"order": order.name, "order weight": order.weight}


def _check_names(instance: Instance) -> None:
    machines = () if instance.machines.numbered else instance.machines
    orders = [str(order.name) for order in instance.orders]
    for name in (*instance.jobs, *machines, *instance.families, *orders):
        if tidy(name.encode(errors="replace").decode()) != name or len(name) > 32_767:
            raise InputError(
                f"A table would lose the exact spelling of the name {name!a:.60}, such "
                "as spaces at its ends. Write JSON, or rename it."
            )
