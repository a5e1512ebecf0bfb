"""Instances and schedules in words and tables, for terminals and notebooks."""

import math

from splitmodel._problem.instance import Instance
from splitmodel._problem.schedule import Schedule
from splitmodel._support.wording import html_table, number

COLUMNS = "machine", "job", "fraction", "start", "setup", "end"
MAX_PIECES = 40


def describe(instance: Instance) -> str:
    jobs, machines = instance.num_jobs, instance.num_machines
    return (
        f"{jobs:,} job{'s' * (jobs > 1)} on "
        f"{machines:,} machine{'s' * (machines > 1)}, {instance.mode}"
    )


def quality(optimal: bool, ratio: float) -> str:
    if optimal:
        return "optimal"
    if ratio == math.inf:
        return "unknown, as the bound is 0"
    return f"at most {math.ceil(1e4 * (ratio - 1)) / 100:.2f}% above the optimum"


def promise(guarantee: float | None) -> str:
    if guarantee is None:
        return "none proven"
    if guarantee == 1:
        return "1 (exact)"
    return f"at most {number(guarantee)} times the optimum"


def piece_rows(schedule: Schedule) -> list[list[str]]:
    """Returns the first pieces by machine and time, as cells under ``COLUMNS``."""
    s, rows = schedule, []
    by_end = s.end.argsort(kind="stable")
    for k in by_end[s.machine[by_end].argsort(kind="stable")][:MAX_PIECES].tolist():
        machine = s.instance.machines[s.machine[k]]
        if s.copies[k] > 1:
            machine += f" to {s.instance.machines[s.machine[k] + s.copies[k] - 1]}"
        times = (number(t[k]) for t in (s.start, s.setup, s.end))
        rows.append(
            [machine, s.instance.jobs[s.job[k]], f"{s.fraction[k]:.4g}", *times]
        )
    return rows


def html_pieces(schedule: Schedule) -> str:
    more = len(schedule) - MAX_PIECES
    rest = f"<p>… and {more:,} more pieces.</p>" if more > 0 else ""
    return html_table(COLUMNS, piece_rows(schedule)) + rest
