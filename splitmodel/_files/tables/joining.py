"""Joining tables by product or by order, so that each of their rows names a job."""

from collections import defaultdict
from dataclasses import replace
from itertools import product as product_of

from splitmodel._files.notes import leave_out, listed, note
from splitmodel._files.tables import machine_hours, routings
from splitmodel._files.tables.columns import RoleTable
from splitmodel._files.tables.matching import machines_of, matcher
from splitmodel._files.tables.order_lines import with_jobs, with_one_machine_a_row
from splitmodel._files.tables.product_times import product_key, times_by_job
from splitmodel._files.tables.roles import LINE_LABELS
from splitmodel._support import InputError

_QUANTITIES = {"quantity", "measure"}


def joined(times: RoleTable, others: list[RoleTable]) -> list[RoleTable]:
    """Returns the tables by job: first that of times, then the order book if any."""
    book = _order_book(times, others)
    others = [table for table in others if table is not book]
    if book is None:
        tables = [with_jobs(times, times.per_unit)]
    else:
        book = with_jobs(book, times.per_unit)
        tables = [times_by_job(with_one_machine_a_row(times), book)]
        tables.append(_without(book, "machine"))
    _check_stages(tables[0])

    machines = machines_of(tables[0])
    for table in others:
        if "machine" in table.labels and not set(LINE_LABELS) & set(table.labels):
            machine_hours.check_working_hours(table.table, table.columns["machine"])
            if "setup" in table.columns and "family" not in table.labels:
                setups = _setups_for_all_jobs(table, tables[0].labels["job"])
                tables.append(_on_machines(setups, machines, book is not None))
                table = _without_columns(table, {"setup"})
        if _QUANTITIES & table.roles and "job" not in table.labels:
            name = table.table.sheet.name
            note(
                f"The quantities on sheet {name!r} were not used.",
                f"quantities of {name!r}",
            )
            table = _without_columns(table, _QUANTITIES)
        table = _by_job(
            with_one_machine_a_row(table), book or tables[0], book is not None
        )
        tables.append(_on_machines(table, machines, book is not None))
    return tables


def _order_book(times: RoleTable, others: list[RoleTable]) -> RoleTable | None:
    """Returns the table of order lines, if the times are those of products."""
    if (
        _QUANTITIES & times.roles and "measure" not in times.roles
    ) or "order" in times.labels:
        return None
    by_job = (
        "job" in times.labels
        and times.table.headings[times.columns["job"]].role == "job"
    )
    books = []
    for table in others:
        lines = {"order", "job"} & set(table.labels)
        if "product" in table.labels and by_job and "job" in table.labels:
            continue
        if product_key(times) in (None, "family") and times.per_unit:
            fits = bool(
                _QUANTITIES & table.roles and set(LINE_LABELS) & set(table.labels)
            )
        else:
            counted = "quantity" in table.roles or (
                "measure" in table.roles and times.per_unit
            )
            fits = "product" in table.labels and bool(counted or (lines and not by_job))
        if fits:
            books.append(table)

    books = [t for t in books if {"order", "job"} & set(t.labels)] or books
    books = [t for t in books if "quantity" in t.roles] or books
    if len(books) > 1:
        first, second = (book.table.sheet.name for book in books[:2])
        raise InputError(
            f"The sheets {first!r} and {second!r} may both hold the order lines. Put "
            "all the work on one, and hide or remove the other."
        )
    return books[0] if books else None


def _by_job(table: RoleTable, book: RoleTable, joined: bool) -> RoleTable:
    """Repeats a row about a product or an order for each job that it concerns."""
    own, lines = table.labels, book.labels
    if "job" in own and (set(own["job"]) & set(lines["job"]) or "product" not in lines):
        return _without(table, "product")
    named = own.get("product", own.get("job"))
    if named is not None:
        have, wanted = named, lines.get("product", lines["job"])
        if "order" in own and "order" in lines and "product" in lines:
            have, wanted = (
                list(map("{} {}".format, t["order"], p))
                for t, p in ((own, have), (lines, wanted))
            )
    elif "order" in own and "order" in book.columns:
        have, wanted = own["order"], book.table.names(book.columns["order"])
        table = table if "order" in lines else _without(table, "order")
    else:
        return table

    spelled, jobs = matcher(have), defaultdict[str, dict[str, None]](dict)
    for name, job in zip(wanted, lines["job"], strict=True):
        if name and job:
            jobs[spelled(name)][job] = None
    # A list of all products may hold more than is needed. Elsewhere that is a slip.
    complete = joined or set(jobs) <= set(have)
    pairs = [
        (row, job)
        for row, name in enumerate(have)
        for job in jobs.get(name, [] if complete and name else [name])
    ]
    return _without(
        table.rows([k for k, _ in pairs], job=[job for _, job in pairs]), "product"
    )


def _on_machines(table: RoleTable, machines: list[str], joined: bool) -> RoleTable:
    """Spells a table's machines as the times do, and drops those that have no work."""
    if not machines:
        return table
    spelled = matcher(machines)
    by_machine = {
        k: (role, spelled(name)) for k, (role, name) in table.by_machine.items()
    }
    table = replace(table, by_machine=by_machine)
    if "machine" not in table.labels:
        return table
    names = list(map(spelled, table.labels["machine"]))
    table = table.labelled(machine=names)
    extra = [name for name in dict.fromkeys(names) if name and name not in machines]
    only_named = len(table.columns) == 1
    if not extra or not (set(machines) <= set(names) or only_named):
        return table
    phrase = f"machines without times: {listed(extra, 5)}"
    if joined:
        leave_out(phrase)
    else:
        note(f"Not used: {phrase}.", phrase)
    return table.rows([k for k, name in enumerate(names) if name not in extra])


def _check_stages(times: RoleTable) -> None:
    table, jobs = times.table, times.labels["job"]
    if "format" in times.columns:
        return
    if (k := times.columns.get("machine")) is not None and not table.headings[k].given:
        pairs = list(zip(jobs, times.labels["machine"], strict=True))
        routings.check_stages(pairs, table.option(k, "machine"))
    elif times.by_machine and not any(
        table.headings[k].given for k in times.by_machine
    ):
        pairs = [
            (job, machine)
            for k, (_, machine) in times.by_machine.items()
            if routings.stage_of(machine)
            for job, cell in zip(jobs, table.names(k), strict=True)
            if cell not in ("", "-", "0")
        ]
        routings.check_stages(pairs, table.option(min(times.by_machine), "machine"))


def _without(table: RoleTable, label: str) -> RoleTable:
    return replace(table, labels={r: n for r, n in table.labels.items() if r != label})


def _without_columns(table: RoleTable, roles: set[str]) -> RoleTable:
    kept = {role: k for role, k in table.columns.items() if role not in roles}
    return replace(table, columns=kept)


def _setups_for_all_jobs(machines: RoleTable, jobs: list[str]) -> RoleTable:
    """A setup in a list of machines is that of every job on the machine."""
    pairs = list(
        product_of(range(len(machines.table)), filter(None, dict.fromkeys(jobs)))
    )
    setups = _without_columns(machines, set(machines.columns) - {"machine", "setup"})
    return setups.rows([row for row, _ in pairs], job=[job for _, job in pairs])
