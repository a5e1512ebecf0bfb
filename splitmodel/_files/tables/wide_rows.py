"""An instance as the rows of a wide table."""

import warnings

import numpy as np

from splitmodel._files.limits import check_cells
from splitmodel._files.tables.grid import Cell, Grid, Row, shown
from splitmodel._files.tables.headings import TIMES, field_within, heading
from splitmodel._files.tables.instance_reading import table_arguments
from splitmodel._files.tables.long_rows import Record, long_rows
from splitmodel._problem import Instance
from splitmodel._support import InputError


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
        for field in (field for field in spread if field in long):
            time = long.pop(field)
            on = [machine] if machine else instance.machines
            long |= {_title(field, name): time for name in on}
        key = tuple(map(long.get, ("job", "family", "order")))
        joined.setdefault(key, {}).update(long)

    check_cells(len(joined) * len(header))
    rows: list[list[Cell]] = [list(header)]
    rows += ([record.get(h) for h in header] for record in joined.values() if record)
    _check_lossless(rows, instance)
    return rows


def _title(field: str, machine: str) -> str:
    return machine if field == "processing" else f"{field} {machine}"


def _varies(instance: Instance, field: str) -> bool:
    times = np.ma.masked_invalid(getattr(instance, field))
    shared = instance.family_setup if field == "setup" else np.zeros((1, 0))
    return bool(times.ptp(axis=0).any() or (shared != shared[0]).any())


def _check_lossless(rows: list[list[Cell]], instance: Instance) -> None:
    """Reads the table back, as a machine's name may pass for another heading."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            grid = Grid([Row(k, cells) for k, cells in enumerate(rows, start=1)])
            if Instance(**table_arguments([grid])) == instance:
                return
    except InputError:
        pass

    odd = (m for m in instance.machines if heading(m).role or field_within(m))
    lost = f"the machine {name!r}" if (name := next(odd, None)) else "machines' names"
    raise InputError(
        f"A wide table would lose {lost}, which a heading cannot tell apart. Write a "
        "long table, or rename the machines."
    )
