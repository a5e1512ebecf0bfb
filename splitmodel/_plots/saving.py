"""Pictures as files."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from splitmodel._support import InputError, replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from splitmodel._problem import Result, Schedule

PICTURES = ".png", ".svg", ".pdf"
PAGE = ".html"

_MISSING = "Glyph .* missing|Matplotlib currently does not support"
_NO_FONT = (
    "No installed font has all characters of the names, so some show as boxes. Install "
    "one for their script, or draw to .html."
)


def save_gantt(result: "Result | Schedule", path: str | PathLike[str]) -> None:
    """Saves the Gantt chart as a picture, or as a page with hover, zoom and search.

    Parameters
    ----------
    result
        A result, or only a schedule.
    path
        Its ending chooses the format: .html, .png, .svg or .pdf.

    Raises
    ------
    InputError
        If the file cannot be written.

    Examples
    --------
    >>> result = sm.solve(sm.Instance([[4, 2], [4, 3]], setup=1), "lst-strong")
    >>> sm.save_gantt(result, "plan.html")
    """
    ending = Path(path).suffix.lower()
    if ending == PAGE:
        from splitmodel._plots.gantt_page import gantt_page

        page = gantt_page(result)
        with replacing(path) as draft:
            draft.write_text(page, "utf-8", errors="replace")
    elif ending in PICTURES:
        from splitmodel._plots.gantt import plot_gantt

        with _one_warning_for_fonts():
            save(plot_gantt(result, blank_axes()), path)
    else:
        raise InputError(
            f"Cannot write {path}. End the name in .html, .png, .svg or .pdf."
        )


def blank_axes() -> "Axes":
    """Returns axes on a figure that needs no screen, and that a plot may resize."""
    from matplotlib.figure import Figure

    return Figure(layout="constrained").add_subplot(label="blank")


def save(ax: "Axes", path: str | PathLike[str]) -> None:
    figure: Any = ax.figure
    picture = io.BytesIO()  # On a full disk, Matplotlib's own error hides the cause.
    with _one_warning_for_fonts():
        figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=150)
    with replacing(path) as draft:
        draft.write_bytes(picture.getvalue())


@contextmanager
def _one_warning_for_fonts() -> Iterator[None]:
    """Matplotlib warns of each character that no font has."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", _MISSING)
        yield
    texts = (str(found.message) for found in caught)
    for text in dict.fromkeys(_NO_FONT if re.match(_MISSING, t) else t for t in texts):
        warnings.warn(text, stacklevel=1)
