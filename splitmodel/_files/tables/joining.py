"""Joining tables by product or by order, so that each of their rows names a job."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product as product_of

from splitmodel._files.notes import leave_out, listed, note
from splitmodel._files.tables import machine_hours, routings
from splitmodel._files.tables.columns import RoleTable
from splitmodel._files.tables.headings import without_units
from splitmodel._files.tables.order_lines import with_jobs, with_one_machine_a_row
from splitmodel._files.tables.roles import LINE_LABELS, WORK, key_of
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
        tables = [_times_by_job(with_one_machine_a_row(times), book)]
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


def machines_of(table: RoleTable) -> list[str]:
    wide = [name for role, name in table.by_machine.values() if role in (*WORK, "mark")]
    return wide or [
        name for name in dict.fromkeys(table.labels.get("machine", [])) if name
    ]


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
        if _key(times) in (None, "family") and times.per_unit:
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


def _key(table: RoleTable) -> str | None:
    return next((r for r in ("product", "job", "family") if r in table.labels), None)


def _times_by_job(times: RoleTable, book: RoleTable) -> RoleTable:
    """Repeats the rows of each product for each of its order lines."""
    key, sheet = _key(times), times.table.sheet.name
    role = "family" if key == "family" else "product"
    have = times.labels[key] if key else [""] * len(times.table)
    wanted = book.labels.get(role, []) if key else [""] * len(book.table)
    if not wanted:
        raise InputError(
            f"{book.place('job')} begins a table without a {role}. Add it."
        )
    for row in (row for row, name in enumerate(have) if key and not name):
        if any(
            times.table.columns[k][row] for r, k in times.columns.items() if r in WORK
        ):
            raise InputError(
                f"{times.place(key or '', row)} is empty. Name the {role}."
            )

    rows_of, spelled = _rows_by_name(have), _matcher(have)
    machines = machines_of(times)
    machine = _matcher(machines)
    chosen = book.labels.get("machine", [""] * len(wanted))
    jobs: dict[str, tuple[str, set[str]]] = {}
    for row, job in enumerate(book.labels["job"]):
        if job and (spelled(wanted[row]) not in rows_of or (key and not wanted[row])):
            raise InputError(
                f"{book.place(role, row)} holds {wanted[row]!r:.40}, which has no "
                f"times on sheet {sheet!r}. Add them there, or spell it alike."
            )
        if job:
            jobs.setdefault(job, (spelled(wanted[row]), set()))[1].add(
                machine(chosen[row])
            )
    _check_plain_times(times, book)

    pairs = []
    on = times.labels.get("machine", [""] * len(have))
    for job, (name, only) in jobs.items():
        rows = [k for k in rows_of[name] if "" in only or on[k] in only or not on[k]]
        if not rows:
            raise InputError(
                f"Job {job!r} is planned on {min(only)!r}, where sheet {sheet!r} gives "
                "it no time. Add one, or leave its machine empty."
            )
        pairs += [(row, job) for row in rows]
    if idle := [
        name for name in rows_of if name and name not in {n for n, _ in jobs.values()}
    ]:
        phrase = f"{role} without an order line: {listed(idle, 5)}"
        leave_out(phrase) if times.per_unit else note(f"Not used: {phrase}.", phrase)

    found = times.rows([row for row, _ in pairs], job=[job for _, job in pairs])
    if key == "job":
        found = found.labelled(product=found.table.names(times.columns["job"]))
    return _only_where_planned(found, jobs, machines)


def _only_where_planned(
    times: RoleTable, jobs: dict[str, tuple[str, set[str]]], machines: list[str]
) -> RoleTable:
    """Keeps each order line on the machines that the order book names for it."""
    planned = {job: only for job, (_, only) in jobs.items() if "" not in only}
    if not planned:
        return times
    note("Order lines that name their machines stay on them.")
    if not machines:
        pairs = [
            (k, m)
            for k, job in enumerate(times.labels["job"])
            for m in sorted(jobs[job][1])
        ]
        return times.rows([k for k, _ in pairs], machine=[m for _, m in pairs])
    columns = list(times.table.columns)
    for k, (role, machine) in times.by_machine.items():
        cells = zip(times.labels["job"], columns[k], strict=True)
        if role in (*WORK, "mark"):
            columns[k] = [
                c if machine in planned.get(j, [machine]) else None for j, c in cells
            ]
    return replace(times, table=replace(times.table, columns=columns))


def _check_plain_times(times: RoleTable, book: RoleTable) -> None:
    """One time for a product cannot be that of two different quantities."""
    if times.per_unit or "quantity" not in book.columns or "product" not in book.labels:
        return
    cells = book.table.names(book.columns["quantity"])
    first: dict[str, str] = {}
    for row, (product, cell) in enumerate(
        zip(book.labels["product"], cells, strict=True)
    ):
        if product and cell and first.setdefault(product, cell) != cell:
            raise InputError(
                f"{book.place('quantity', row)} is a second quantity of "
                f"{product!r:.40}, but sheet {times.table.sheet.name!r} does not say "
                "what its times are for. Name it 'Unit times' if they are per piece, "
                "or else 'Rates'."
            )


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

    spelled, jobs = _matcher(have), defaultdict[str, dict[str, None]](dict)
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
    spelled = _matcher(machines)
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
    leave_out(phrase) if joined else note(f"Not used: {phrase}.", phrase)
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


def _rows_by_name(names: list[str]) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for row, name in enumerate(names):
        rows[name].append(row)
    return rows


def _matcher(names: Iterable[str]) -> Callable[[str], str]:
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
