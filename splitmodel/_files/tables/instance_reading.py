"""From the records of tables to the arguments of ``Instance``."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from splitmodel._files import json_syntax as syntax
from splitmodel._files.notes import note
from splitmodel._files.tables.cells import Sheet, shown
from splitmodel._files.tables.merging import Merged
from splitmodel._files.tables.names import NameIndex
from splitmodel._files.tables.records import NumberColumn, Records, align_units
from splitmodel._files.tables.roles import NUMBERS, SETTINGS, key_of, words
from splitmodel._files.tables.sheets import read_sheets
from splitmodel._problem import Bools, Floats, Ints, Order
from splitmodel._support import InputError

Columns = list[NumberColumn]


def table_arguments(sheets: list[Sheet]) -> dict[str, Any]:
    """Returns the arguments of ``Instance`` that the sheets of a file state."""
    tables = read_sheets(sheets)
    arguments = _settings(tables[0])
    if _is_completion_benchmark(sheets):
        arguments = {"mode": "nonpreemptive", "objective": "weighted-completion"}

    columns = [column for table in tables for column in table.numbers]
    align_units(columns)
    names = NameIndex(tables)
    family = _families(tables, names)
    if machines := list(names["machine"]):
        if arguments.get("machines", len(machines)) != len(machines):
            raise InputError(
                f"The table names {len(machines)} machines, but its machine count is "
                f"{arguments['machines']}. Remove the count."
            )
        arguments["machines"] = machines
    for column in columns:
        column.check_owners()

    given = {role: [c for c in columns if c.role == role] for role in NUMBERS}
    processing = _processing(tables[0], names, given["processing"])
    allowed = np.isfinite(processing)
    own, shared = _setups(names, given["setup"], family, allowed)
    release = Merged("release", "job", names, given["release"]).completed(allowed)
    orders, weights = _orders(tables, names, given["weight"], given["order weight"])
    return arguments | {
        "processing": _squeezed(processing),
        "setup": _squeezed(own),
        "release": _squeezed(release),
        "weight": Merged("weight", "job", names, weights).completed(allowed)[0],
        "jobs": list(names["job"]),
        "families": dict(zip(names["family"], _squeezed(shared).T, strict=True)),
        "family": family,
        "orders": orders,
    }


def _settings(main: Records) -> dict[str, Any]:
    stated = {role: main.table.setting(role) for role in SETTINGS}
    syntax.check_is_instance({"format": stated["format"] or syntax.INSTANCE_FORMAT})

    arguments: dict[str, Any] = {}
    if mode := stated["mode"]:
        arguments["mode"] = key_of(mode)
    if objective := stated["objective"]:
        arguments["objective"] = "-".join(words(objective))
    if count := stated["machine count"]:
        if not re.fullmatch(r"\d{1,15}(\.0)?", count):
            raise InputError(
                f"The machine count is {count!r:.40}. Give a whole number."
            )
        arguments["machines"] = int(float(count))
    return arguments


def _is_completion_benchmark(sheets: list[Sheet]) -> bool:
    """Recognises the R‖ΣwC workbooks of Yu, Li, Baldacci, Sun, Tang, Wu and Zhu."""
    if [sheet.name for sheet in sheets] != ["Weights", "Processing times"]:
        return False
    corner, *jobs = map(shown, sheets[1].rows[0].cells)
    return corner == "Machine\\Job" and jobs == [str(j + 1) for j in range(len(jobs))]


def _processing(main: Records, names: NameIndex, columns: Columns) -> Floats:
    given = Merged("processing", "job", names, columns)
    processing = np.where(np.isnan(given.values), np.inf, given.values)
    if (stranded := np.isinf(processing).all(axis=0)).any():
        name = names.name("job", int(stranded.argmax()))
        raise InputError(
            f"{main.place('job', main.labels['job'].index(name))}: job {name!r} has no "
            "processing time. Give it one on some machine, or remove it."
        )
    if names.ours:
        return processing

    for column in main.numbers:
        if column.role == "processing" and "machine" in column.labels:
            empty = np.isnan(column.values) & (names.positions("job", column) >= 0)
            if place := column.first(empty):
                note(f"{place} is empty: the pair is barred.")

    times = np.where(np.isinf(processing), 0, processing)
    for machine, job in np.argwhere((processing == 0) & times.any(axis=0))[:1]:
        note(
            f"{given.place(machine, job)} is 0, so the job takes no time there. If the "
            "machine cannot do it, leave the cell empty."
        )
    others, last = times[:, :-1].sum(axis=1), times[:, -1]
    if times.shape[1] > 3 and last.any() and np.allclose(others, last, atol=0):
        name = names.name("job", -1)
        note(f"Job {name!r} is as long as the sum of the others. Is it a total?")
    return processing


def _setups(
    names: NameIndex, columns: Columns, family: Ints, allowed: Bools
) -> tuple[Floats, Floats]:
    """Returns the setups of the jobs without a family, and of the families."""
    jobs, families = [], []
    for column in columns:
        job = names.positions("job", column)
        of_row = np.where(job < 0, names.positions("family", column), family[job])
        jobs.append(np.where(of_row < 0, job, -1))
        families.append(of_row)
    own = Merged("setup", "job", names, columns, jobs)
    shared = Merged("setup", "family", names, columns, families)

    needed = np.zeros((len(allowed), len(names["family"])), dtype=bool)
    machine, job = np.nonzero(allowed & (family >= 0))
    needed[machine, family[job]] = True
    return own.completed(allowed & (family < 0)), shared.completed(needed)


def _families(tables: list[Records], names: NameIndex) -> Ints:
    """Returns the position of each job's family, or -1."""
    family: dict[str, str] = {}
    for records in tables:
        for row, job, name in _memberships(records, "family"):
            if family.setdefault(job, name) != name:
                raise InputError(
                    f"{records.place('family', row)} puts job {job!r} in a second "
                    f"family, after {family[job]!r}. Give it one."
                )
    return np.array([names["family"].get(family.get(j, ""), -1) for j in names["job"]])


def _orders(
    tables: list[Records], names: NameIndex, of_jobs: Columns, of_orders: Columns
) -> tuple[list[Order], Columns]:
    """Returns the orders, and the columns that are left to give the jobs' weights.

    Where there are orders only their weights count. So a plain ``weight`` beside an
    ``order`` is the order's, unless there is an ``order weight`` too.
    """
    if not names["order"]:
        return [], of_jobs
    members: dict[str, dict[str, None]] = {name: {} for name in names["order"]}
    for records in tables:
        for _, job, name in _memberships(records, "order"):
            members[name][job] = None
    if not of_orders:
        of_orders = [column for column in of_jobs if "order" in column.labels]
        of_jobs = [column for column in of_jobs if "order" not in column.labels]

    weights = Merged("weight", "order", names, of_orders).values[0]
    orders = [
        Order(list(jobs), 1 if np.isnan(weight) else weight, name)
        for (name, jobs), weight in zip(members.items(), weights.tolist(), strict=True)
    ]
    if names.ours:
        return orders, of_jobs

    count = Counter(job for jobs in members.values() for job in jobs)
    if shared := [job for job in names["job"] if count[job] > 1]:
        note(
            f"Job {shared[0]!r} is in several orders, and is made once for them all. "
            "If each needs its own, name them apart."
        )
    if loose := [job for job in names["job"] if not count[job]]:
        note(f"Job {loose[0]!r} is in no order, so weighted completion leaves it out.")
    if of_orders and (bare := np.isnan(weights)).any():
        name = names.name("order", int(bare.argmax()))
        note(f"Order {name!r} has no weight. Each such gap counts as 1.")
    if of_jobs:
        note("The jobs' weights do not count, as there are orders.")
    return orders, of_jobs


def _memberships(records: Records, kind: str) -> Iterator[tuple[int, str, str]]:
    pairs = zip(*(records.labels.get(k, []) for k in ("job", kind)), strict=False)
    return ((row, job, name) for row, (job, name) in enumerate(pairs) if job and name)


def _squeezed(table: Floats) -> Floats:
    return table[0] if len(table) == 1 else table
