"""What the pictures share: axes, colours, and names as labels."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import offset_copy

from splitmodel._language import Scope
from splitmodel._problem import MAKESPAN, Result

INK = "#222222"
ACCENT = "#c1272d"
MAX_LABEL = 24
MAX_TICKS = 40

_IS_A_TIME = Scope(objectives=[MAKESPAN])
_PAIRED = np.array(colormaps["tab20"](np.arange(20)))
_PALETTE = np.delete(np.concatenate([_PAIRED[1::2], _PAIRED[::2]]), [7, 17], axis=0)


def prepare(ax: Axes | None, rows: int) -> Axes:
    """Returns the given axes, or those of a new figure with room for some rows."""
    size = 9, float(np.clip(1.5 + 0.36 * rows, 2.6, 9))
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=size, layout="constrained")[1]
    elif ax.get_label() == "blank":
        figure: Any = ax.figure
        figure.set_size_inches(size)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def colours(keys: Any) -> Any:
    """Returns a colour for each key. Greys are kept for setups."""
    return _PALETTE[np.asarray(keys) % len(_PALETTE)]


def label(name: object) -> str:
    """Returns a user's text in a form that is short, and never read as a formula."""
    text = "".join(c if c.isprintable() else " " for c in str(name))
    text = text if len(text) <= MAX_LABEL else text[: MAX_LABEL - 1] + "…"
    return text.replace("$", r"\$")


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    """Lists the names down the vertical axis: all of a few, or some of many."""
    ax.set_ylim(len(names) - 0.5, -0.5)
    ax.tick_params(axis="y", length=0, labelsize="small")
    if len(names) <= MAX_TICKS:
        ax.set_yticks(range(len(names)), [label(name) for name in names])
        return

    def name(row: float, _: int) -> str:
        return label(names[int(row)]) if 0 <= row < len(names) else ""

    ax.yaxis.set_major_locator(MaxNLocator(20, integer=True))
    ax.yaxis.set_major_formatter(FuncFormatter(name))


def bound_line(ax: Axes, result: Result) -> list[Line2D]:
    """Marks the lower bound, if the objective is a time on the horizontal axis."""
    if not _IS_A_TIME.supports(result.schedule.instance):
        return []
    x = result.lower_bound
    return [ax.axvline(x, color=ACCENT, ls="--", linewidth=1.2, label="lower bound")]


def legend_below(ax: Axes, handles: list[Any]) -> None:
    if handles:
        figure: Any = ax.figure
        below = offset_copy(ax.transAxes, figure, y=-32, units="points")
        ax.legend(
            handles=handles,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
            ncols=min(len(handles), 6),
            frameon=False,
            fontsize="small",
        )
