"""The families and orders that tables put jobs in."""

import numpy as np

from splitmodel._files.notes import note
from splitmodel._files.tables.entries import Entries
from splitmodel._files.tables.gathering import Gathered
from splitmodel._files.tables.layout import Content
from splitmodel._files.tables.roster import Roster
from splitmodel._problem import Ints, Order
from splitmodel._support import InputError


def families_of(tables: list[Content], roster: Roster) -> Ints:
    """Returns the position of each job's family, or -1."""
    family: dict[str, str] = {}
    for found in tables:
        for row, job, name in _memberships(found, "family"):
            if family.setdefault(job, name) != name:
                raise InputError(
                    f"{found.table.place(found.columns['family'], row)} puts job "
                    f"{job!r} in a second family, after {family[job]!r}. Give it one."
                )
    return roster.positions("family", [family.get(j, "") for j in roster.names["job"]])


def orders_of(
    tables: list[Content], columns: list[Entries], roster: Roster
) -> tuple[list[Order], list[Entries]]:
    """Returns the orders, and the columns that are left to give the jobs' weights.

    Where there are orders only their weights count. So a plain ``weight`` beside an
    ``order`` is the order's, unless there is an ``order weight`` too.
    """
    members: dict[str, dict[str, None]] = {name: {} for name in roster.names["order"]}
    for found in tables:
        for _, job, name in _memberships(found, "order"):
            members[name][job] = None

    of_jobs = [entries for entries in columns if entries.field == "weight"]
    if not members:
        return [], of_jobs
    of_orders = [entries for entries in columns if entries.field == "order weight"]
    if not of_orders:
        of_orders = [entries for entries in of_jobs if "order" in entries.labels]
        of_jobs = [entries for entries in of_jobs if "order" not in entries.labels]

    given = Gathered("weight", roster, "order", by_machine=False)
    for entries in of_orders:
        given.add(entries, roster.positions("order", entries.labels.get("order", [])))
    weights = dict(zip(members, given.values[0].tolist(), strict=True))
    orders = [
        Order(list(jobs), 1 if np.isnan(weights[name]) else weights[name], name)
        for name, jobs in members.items()
    ]
    if not roster.ours:
        _note_doubts(orders, roster)
        if of_orders and (bare := [k for k, w in weights.items() if np.isnan(w)]):
            note(f"Order {bare[0]!r} has no weight. Each such gap counts as 1.")
        if of_jobs:
            note("The jobs' weights do not count, as there are orders.")
    return orders, of_jobs


def _memberships(found: Content, kind: str) -> list[tuple[int, str, str]]:
    pairs = zip(found.labels.get("job", []), found.labels.get(kind, []), strict=False)
    return [(row, job, name) for row, (job, name) in enumerate(pairs) if job and name]


def _note_doubts(orders: list[Order], roster: Roster) -> None:
    count = dict.fromkeys(roster.names["job"], 0)
    for order in orders:
        for job in order.jobs:
            count[job] += 1
    if shared := [job for job, times in count.items() if times > 1]:
        note(
            f"Job {shared[0]!r} is in several orders, and is made once for them all. "
            "If each needs its own, name them apart."
        )
    if loose := [job for job, times in count.items() if not times]:
        note(f"Job {loose[0]!r} is in no order, so weighted completion leaves it out.")
