"""The Gantt chart."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from splitmodel._plots import canvas
from splitmodel._problem import Result, Schedule
from splitmodel._support import InputError

SETUP = "#555555"
MAX_OUTLINED = 1500  # Pieces. Outlines would hide more of them.
MAX_VECTOR = 20_000  # Pieces. More go into an SVG or PDF as one image.
MAX_IN_LEGEND = 12


def plot_gantt(result: Result | Schedule, ax: Axes | None = None) -> Axes:
    """Draws each machine's pieces over time, with a colour for each job or family.

    Setups are grey, triangles mark release dates, and for a makespan result a dashed
    line marks the lower bound. Pieces that are wide enough carry their job's name.

    Parameters
    ----------
    result
        A result, or only a schedule.
    ax
        By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError
        For anything else.

    Examples
    --------
    >>> result = sm.solve(sm.Instance([[4, 2], [4, 3]], setup=1), "lst-strong")
    >>> sm.plot_gantt(result).get_xlabel()
    'time'
    """
    schedule = result.schedule if isinstance(result, Result) else result
    if not isinstance(schedule, Schedule):
        raise InputError(f"Cannot draw {result!r:.40}. Give a Result or a Schedule.")

    instance = schedule.instance
    ax = canvas.prepare(ax, instance.num_machines)
    ax.set_xlim(0, 1.02 * schedule.makespan or 1)
    canvas.name_rows(ax, instance.machines)

    legend = [*_pieces(ax, schedule), *_releases(ax, schedule)]
    title = f"{instance.objective.label.lower()} {schedule.value:.6g}"
    if isinstance(result, Result):
        optimal = result.status == "optimal"
        title += ", optimal" if optimal else f", lower bound {result.lower_bound:.6g}"
        legend += canvas.bound_line(ax, result)

    ax.set_title(title, loc="left")
    ax.set_xlabel("time")
    canvas.legend_below(ax, legend)
    _name_pieces(ax, schedule)
    return ax


def _pieces(ax: Axes, s: Schedule) -> list[Patch]:
    instance = s.instance
    family = instance.family[s.job]
    key = np.where(family < 0, len(instance.families) + s.job, family)
    colours = canvas.colours(key)

    half = 0.4 if instance.num_machines <= 200 else 0.5
    top, bottom = s.machine - half, s.machine + s.copies - 1 + half
    begin = s.start + s.setup
    for left, right, colour in ((s.start, begin, SETUP), (begin, s.end, colours)):
        corners = np.array([[left, right, right, left], [top, top, bottom, bottom]]).T
        bars = PolyCollection(
            list(corners),
            facecolors=colour,
            edgecolors="white",
            linewidths=0.4 * (len(s) <= MAX_OUTLINED),
            antialiased=len(s) <= MAX_OUTLINED,
            rasterized=len(s) > MAX_VECTOR,
        )
        ax.add_collection(bars, autolim=False)

    legend = [Patch(color=SETUP, label="setup")] if s.setup.any() else []
    if len(instance.families) <= MAX_IN_LEGEND:
        for k, name in enumerate(map(canvas.label, instance.families)):
            legend.append(Patch(color=canvas.colours(k), label=f" {name}"))
    return legend


def _releases(ax: Axes, s: Schedule) -> list[Any]:
    release = s.instance.release[s.machine, s.job]
    if not (late := release > 0).any():
        return []
    size = 6 if len(s) <= 100 else 2
    where = release[late], s.machine[late] - 0.42
    return ax.plot(*where, "v", color=canvas.INK, markersize=size, label="release date")


def _name_pieces(ax: Axes, s: Schedule) -> None:
    box = ax.get_window_extent()
    points = 72 / ax.figure.dpi
    width = (s.end - s.start - s.setup) / ax.get_xlim()[1] * box.width * points
    height = 0.7 * s.copies / s.instance.num_machines * box.height * points
    for k in np.flatnonzero((height >= 7) & (width >= 12)).tolist():
        name = canvas.label(s.instance.jobs[s.job[k]])
        share = [f"{name} {s.fraction[k]:.0%}"] if s.fraction[k] < 0.995 else []
        for text in (*share, name):
            if 5.2 * len(text) + 2 <= width[k]:
                x = (s.start[k] + s.setup[k] + s.end[k]) / 2
                y = s.machine[k] + (s.copies[k] - 1) / 2
                ax.text(x, y, text, ha="center", va="center", size=8, color=canvas.INK)
                break
