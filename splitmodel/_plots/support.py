"""The support graph of a fractional solution."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy import sparse
from scipy.sparse.csgraph import depth_first_order

from splitmodel._plots import canvas
from splitmodel._plots.outputs import fractional_of, slot_names
from splitmodel._problem import Bools, Floats
from splitmodel.rounding import Pseudoforest, Pseudotree

MAX_JOBS = 30  # With more, only the split jobs are drawn.
MAX_NAMED = 60


def plot_support(
    source: Any, ax: Axes | None = None, *, beta: float = Pseudotree.beta
) -> Axes:
    """Draws machines and jobs, joined where x > 0, with the set A of ``Pseudotree``.

    ``source`` is a ``Fractional``, a ``Relaxation`` or a ``Result``. A solution that is
    no vertex is first reduced to a pseudoforest. An edge's width shows its fraction.
    """
    solution = Pseudoforest().apply(fractional_of(source))
    kept = Pseudotree(beta).apply(solution).x > 0
    whole = solution.x.max(axis=0) > beta

    split = np.count_nonzero(solution.x, axis=0) > 1
    jobs = np.flatnonzero(split | (len(split) <= MAX_JOBS))
    slots = np.flatnonzero(solution.x[:, jobs].any(axis=1))
    x, kept = solution.x[np.ix_(slots, jobs)], kept[np.ix_(slots, jobs)]
    slot_y, job_y = _heights(x > 0)

    ax = canvas.prepare(ax, max(x.shape))
    legend = []
    for edges, colour, style, text in (
        ((x > 0) & ~kept, "#999999", ":", "dropped"),
        (kept & whole[jobs], "#1f77b4", "-", f"x > {beta:.3g}: the whole job"),
        (kept & ~whole[jobs], canvas.ACCENT, "-", "set A: a part of the job"),
    ):
        lines = [[(0, slot_y[i]), (1, job_y[j])] for i, j in np.argwhere(edges)]
        widths = 0.8 + 2.2 * x[edges]
        ax.add_collection(
            LineCollection(lines, colors=colour, linestyles=style, linewidths=widths)
        )
        legend += ax.plot([], [], color=colour, linestyle=style, label=text)

    _nodes(ax, 0, slot_y, slot_names(solution, slots))
    _nodes(ax, 1, job_y, [solution.instance.jobs[j] for j in jobs.tolist()])
    hidden = len(split) - len(jobs)
    note = f" ({hidden:,} whole jobs left out)" if hidden else ""
    ax.set_title(f"support graph{note}", loc="left")
    ax.set(xlim=(-0.3, 1.3), ylim=(1, 0), yticks=[])
    ax.set_xticks([0, 1], ["machines", "jobs"])
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    canvas.legend_below(ax, legend)
    return ax


def _heights(support: Bools) -> tuple[Floats, Floats]:
    """Places both sides so that few edges cross, starting from a depth-first walk."""
    slots, size = len(support), sum(support.shape)
    slot, job = np.nonzero(support)
    graph = sparse.csr_array((np.ones(len(job)), (slot, slots + job)), (size, size))
    visited: dict[int, None] = {}
    for start in np.argsort(support.sum(axis=1), kind="stable").tolist():
        if start not in visited:
            visited |= dict.fromkeys(depth_first_order(graph, start, False)[0].tolist())

    slot_y = _spread(np.argsort(list(visited))[:slots])
    for _ in range(4):  # Then each node moves to the mean height of its neighbours.
        job_y = _spread(slot_y @ support / support.sum(axis=0))
        slot_y = _spread(support @ job_y / support.sum(axis=1))
    return slot_y, job_y


def _spread(keys: Any) -> Floats:
    return (np.argsort(np.argsort(keys, kind="stable")) + 0.5) / max(1, len(keys))


def _nodes(ax: Axes, side: int, heights: Floats, names: list[str]) -> None:
    size = 7 if len(names) <= 20 else 3
    ax.plot(
        np.full(len(names), side),
        heights,
        "so"[side],
        color=canvas.INK,
        markersize=size,
    )
    if len(names) <= MAX_NAMED:
        x, align = (1.03, "left") if side else (-0.03, "right")
        for y, name in zip(heights, names, strict=True):
            ax.text(x, y, canvas.label(name), ha=align, va="center", size=8)
