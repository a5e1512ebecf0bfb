"""Loads before and after rounding."""

import numpy as np
from matplotlib.axes import Axes

from splitmodel._plots import canvas
from splitmodel._plots.outputs import fractional_of
from splitmodel._problem import Result
from splitmodel._support import InputError


def plot_loads(result: Result, ax: Axes | None = None) -> Axes:
    """Draws each machine's load in the relaxation, and its busy time afterwards."""
    if not isinstance(result, Result):
        raise InputError(f"Cannot draw loads of {result!r:.40}. Give a Result.")

    solution, schedule = fractional_of(result), result.schedule.expanded()
    machines = solution.instance.machines
    before = solution.loads.reshape(-1, len(machines)).sum(axis=0)
    after = np.bincount(schedule.machine, schedule.end - schedule.start, len(machines))

    ax, rows = canvas.prepare(ax, len(machines)), np.arange(len(machines))
    legend: list[object] = [
        ax.barh(rows - 0.2, before, 0.4, color="#b8b8b8", label="relaxation"),
        ax.barh(rows + 0.2, after, 0.4, color="#1f77b4", label="schedule"),
    ]
    if solution.instance.objective == "makespan":
        line = ax.axvline(result.lower_bound, color=canvas.ACCENT, linestyle="--")
        line.set(label="lower bound", linewidth=1.2)
        legend.append(line)

    canvas.name_rows(ax, machines)
    ax.set_title("loads before and after rounding", loc="left")
    ax.set_xlabel("load")
    canvas.legend_below(ax, legend)
    return ax
