"""Pictures as files."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from splitmodel._problem.atomic import replacing
from splitmodel._problem.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def check_picture(path: str | PathLike[str]) -> None:
    if Path(path).suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"Cannot draw to {path}. End the name in .png, .svg or .pdf.")


def blank_axes() -> "Axes":
    """Returns axes on a figure that needs no screen, and that a plot may resize."""
    from matplotlib.figure import Figure

    return Figure(layout="constrained").add_subplot(label="blank")


def save(ax: "Axes", path: str | PathLike[str]) -> None:
    check_picture(path)
    figure: Any = ax.figure
    with replacing(path) as draft:
        figure.savefig(draft, format=Path(path).suffix[1:].lower(), dpi=150)
