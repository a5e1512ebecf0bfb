"""Pictures as files."""

import io
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from splitmodel._support import replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def blank_axes() -> "Axes":
    """Returns axes on a figure that needs no screen, and that a plot may resize."""
    from matplotlib.figure import Figure

    return Figure(layout="constrained").add_subplot(label="blank")


def save(ax: "Axes", path: str | PathLike[str]) -> None:
    figure: Any = ax.figure
    picture = io.BytesIO()  # On a full disk, Matplotlib's own error hides the cause.
    figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=150)
    with replacing(path) as draft:
        draft.write_bytes(picture.getvalue())
