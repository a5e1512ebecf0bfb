"""Pictures as files."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from splitmodel._problem.atomic import replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def blank_axes() -> "Axes":
    """Returns axes on a figure that needs no screen, and that a plot may resize."""
    from matplotlib.figure import Figure

    return Figure(layout="constrained").add_subplot(label="blank")


def save(ax: "Axes", path: str | PathLike[str]) -> None:
    figure: Any = ax.figure
    with replacing(path) as draft:
        figure.savefig(draft, format=Path(path).suffix[1:].lower(), dpi=150)
