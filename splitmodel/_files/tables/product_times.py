"""Giving each order line the times of its product."""

from dataclasses import replace

from splitmodel._files.notes import leave_out, listed, note
from splitmodel._files.tables.columns import RoleTable
from splitmodel._files.tables.matching import machines_of, matcher, rows_by_name
from splitmodel._files.tables.roles import WORK
from splitmodel._support import InputError


def product_key(table: RoleTable) -> str | None:
    return next((r for r in ("product", "job", "family") if r in table.labels), None)


def times_by_job(times: RoleTable, book: RoleTable) -> RoleTable:
    """Repeats the rows of each product for each of its order lines."""
    key, sheet = product_key(times), times.table.sheet.name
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

    rows_of, spelled = rows_by_name(have), matcher(have)
    machines = machines_of(times)
    machine = matcher(machines)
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
    ordered = {name for name, _ in jobs.values()}
    if idle := [name for name in rows_of if name and name not in ordered]:
        phrase = f"{role} without an order line: {listed(idle, 5)}"
        if times.per_unit:
            leave_out(phrase)
        else:
            note(f"Not used: {phrase}.", phrase)
    if not times.per_unit and len(ordered) == len(jobs):
        pairs.sort()  # Each product is a job, so they keep the order of their times.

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
