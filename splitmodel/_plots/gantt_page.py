"""The Gantt chart as one web page, which loads nothing else."""

import base64
import hashlib
import json
import math
from html import escape
from importlib.resources import files
from string import Template

from splitmodel._plots import chart
from splitmodel._plots.time_axis import axis_label, date_ticks
from splitmodel._problem import Result, Schedule
from splitmodel._problem.dispatch import in_turn, job_columns, machine_name, natural_key
from splitmodel._problem.lateness import Delivery, first_due
from splitmodel._problem.wording import due_text, piece_times, timeliness, with_unit
from splitmodel._support import InputError
from splitmodel._support.wording import labelled, number

MAX_PIECES = 100_000
MAX_IDLE_SHOWN = 500  # Machines. Among more, only those with work get a row.


def gantt_page(result: Result | Schedule) -> str:
    """Returns the page. A user's text is only in its data, and is set as text."""
    schedule = chart.schedule_of(result)
    if len(schedule) > MAX_PIECES:
        raise InputError(
            f"A page holds {MAX_PIECES:,} pieces, and the schedule has "
            f"{len(schedule):,}. Draw to .png."
        )
    if schedule.instance.num_machines <= MAX_IDLE_SHOWN:
        schedule = schedule.expanded()

    if isinstance(result, Result):
        facts = labelled(result._summary(), result._all_notes())
    else:
        facts = labelled(timeliness(schedule), ())
    data = {"facts": facts, "bound": chart.bound_time(result), **_data(schedule)}

    page, style, script = (
        files(__package__).joinpath(f"gantt.{ending}").read_text("utf-8")
        for ending in ("html", "css", "js")
    )
    return Template(page).substitute(
        title=escape(chart.title(result)),
        style=style,
        script=script,
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _data(s: Schedule) -> dict[str, object]:
    instance, dues, own = s.instance, first_due(s), job_columns(s.instance)
    due, late = chart.piece_dues(s, dues)
    keys, in_order = chart.colour_keys(s), in_turn(s).tolist()

    if instance.num_machines <= MAX_IDLE_SHOWN:
        machines = sorted(instance.machines, key=natural_key)
    else:
        machines = list(dict.fromkeys(machine_name(s, k) for k in in_order))
    rows: dict[str, list[dict[str, object]]] = {name: [] for name in machines}
    for k in in_order:
        job = int(s.job[k])
        details = [
            (heading, cells[job]) for heading, cells in own.items() if cells[job]
        ]
        piece = {
            "job": instance.jobs[job],
            "start": s.start[k],
            "work": s.start[k] + s.setup[k],
            "end": s.end[k],
            "release": instance.release[s.machine[k], job],
            "due": due[k] if due[k] < math.inf else None,
            "late": bool(late[k]),
            "colour": int(keys[k]),
            "details": details,
            "figures": _figures(s, k, dues.get(job), bool(late[k])),
        }
        rows[machine_name(s, k)].append(piece)

    end = chart.right_end(s, due)
    ticks = date_ticks(instance._origin.calendar, end)
    return {
        "rows": [{"machine": name, "pieces": pieces} for name, pieces in rows.items()],
        "end": end,
        "ticks": ticks,
        "axis": axis_label(instance, bool(ticks)),
        "palette": [{"fill": c, "dark": c in chart.DARK} for c in chart.PALETTE],
    }


def _figures(
    s: Schedule, k: int, first: Delivery | None, late: bool
) -> list[tuple[str, str]]:
    instance, (start, end) = s.instance, piece_times(s, k)
    figures = []
    if s.quantity[k] < math.inf:
        total = instance.quantity[s.job[k]]
        figures.append(("quantity", f"{number(s.quantity[k])} of {number(total)}"))
    elif s.fraction[k] < 1:
        figures.append(("share", f"{100 * s.fraction[k]:.4g}%"))
    figures.append(("start", start))
    if s.setup[k]:
        figures.append((with_unit("setup", instance), number(s.setup[k])))
    figures.append(("end", end))
    if first:
        figures.append(("due", due_text(instance, first)))
    if first and late:
        figures.append((with_unit("late by", instance), number(s.end[k] - first.due)))
    return figures
