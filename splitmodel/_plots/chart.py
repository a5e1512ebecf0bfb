"""What a Gantt chart shows, whether Matplotlib or a browser draws it."""

from collections.abc import Mapping

import numpy as np

from splitmodel._problem import Bools, Floats, Instance, Ints, Result, Schedule
from splitmodel._problem.lateness import Delivery, is_late
from splitmodel._problem.objectives import Makespan
from splitmodel._problem.wording import end_text, time_unit
from splitmodel._support import InputError

MARGIN = 1.02
DUE_WITHIN = 1.3  # Times the makespan. A later due date would squeeze the pieces.

# Mostly Tableau's colours. Grey is kept for setups, and red for what is late.
PALETTE = (
    *("#aec7e8", "#ffbb78", "#98df8a", "#ff9896", "#c5b0d5", "#c49c94", "#f7b6d2"),
    *("#dbdb8d", "#9edae5", "#1f77b4", "#ff7f0e", "#2ca02c", "#393b79", "#9467bd"),
    *("#8c564b", "#e377c2", "#bcbd22", "#17becf"),
)
DARK = frozenset({"#1f77b4", "#2ca02c", "#393b79", "#9467bd", "#8c564b"})


def schedule_of(result: Result | Schedule) -> Schedule:
    schedule = result.schedule if isinstance(result, Result) else result
    if not isinstance(schedule, Schedule):
        raise InputError(f"Cannot draw {result!r:.40}. Give a Result or a Schedule.")
    return schedule


def title(result: Result | Schedule) -> str:
    schedule = schedule_of(result)
    instance = schedule.instance
    text = f"{instance.objective.label.lower()} {schedule.value:.6g}"
    if _is_a_time(instance):
        text = f"{text} {time_unit(instance)}".rstrip()
    if isinstance(result, Result):
        optimal = result.status == "optimal"
        text += ", optimal" if optimal else f", lower bound {result.lower_bound:.6g}"
    if instance._origin.calendar:
        text += f"; ends {end_text(instance, schedule.makespan)}"
    return text


def bound_time(result: Result | Schedule) -> float | None:
    """Returns the lower bound, if there is one and the objective is a time."""
    if isinstance(result, Result) and _is_a_time(result.schedule.instance):
        return result.lower_bound
    return None


def _is_a_time(instance: Instance) -> bool:
    return isinstance(instance.objective, Makespan)


def colour_keys(schedule: Schedule) -> Ints:
    """Returns each piece's place in the palette: that of its family, or of its job."""
    instance = schedule.instance
    family = instance.family[schedule.job]
    key = np.where(family < 0, len(instance.families) + schedule.job, family)
    return key % len(PALETTE)


def piece_dues(
    schedule: Schedule, dues: Mapping[int, Delivery]
) -> tuple[Floats, Bools]:
    """Returns each piece's due date, or infinity, and whether it ends after that."""
    due = np.full(schedule.instance.num_jobs, np.inf)
    due[list(dues)] = [found.due for found in dues.values()]
    return due[schedule.job], is_late(schedule.end, due[schedule.job])


def right_end(schedule: Schedule, due: Floats) -> float:
    near = due[due <= DUE_WITHIN * schedule.makespan]
    return MARGIN * float(near.max(initial=schedule.makespan)) or 1.0
