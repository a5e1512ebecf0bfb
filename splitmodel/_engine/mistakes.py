"""Messages for the slips that are easy to make in a model function."""

import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyomo.core as pyo

from splitmodel._engine.pyomo_log import without_log
from splitmodel._support import InputError

_NO_SUCH_PAIR = re.compile(
    r"Index '\((-?\d+), (-?\d+)\)' is not valid for indexed component '([xy])'"
)
_BEYOND_TABLE = re.compile(r"index \d+ is out of bounds for axis [01] with size \d+")
_LIBRARIES = {"pyomo", "numpy", "splitmodel"}


@contextmanager
def explaining_indices() -> Iterator[None]:
    """Turns an index that a variable or a table lacks into an ``InputError``."""
    try:
        with without_log(lambda message: "InputError" in message or _cause(message)):
            yield
    except LookupError as error:
        cause, place = _cause(str(error)), None
        for frame, line in traceback.walk_tb(error.__traceback__):
            package = frame.f_globals.get("__name__", "").partition(".")[0]
            if package not in _LIBRARIES:
                place = f"{Path(frame.f_code.co_filename).name}, line {line}"
        if cause is None or place is None:
            raise
        raise InputError(f"In {place}: {cause}") from error


def _cause(message: str) -> str | None:
    message = re.sub(r"np\.int\d+\((\d+)\)", r"\1", message)
    if found := _NO_SUCH_PAIR.search(message):
        first, second, name = found.groups()
        return (
            f"the model has no {name}[{first}, {second}]. Are the indices swapped? It "
            f"is {name}[machine, job], and only for the allowed pairs, which "
            "jobs_on[i] and machines_for[j] list."
        )
    if found := _BEYOND_TABLE.search(message):
        return (
            f"{found.group()}. Are the indices swapped? The tables of an instance are "
            "indexed [machine, job]."
        )
    return None


def check_minimises(model: object) -> None:
    if not isinstance(model, pyo.Block):
        return  # The compiler says what is wrong.
    for objective in model.component_data_objects(pyo.Objective, active=True):
        if not objective.is_minimizing():
            raise InputError(
                f"The model maximises its objective {objective.name!r}, but a lower "
                "bound comes from a model that has a cost to minimise. Drop "
                "sense=maximize, and negate the objective if it is a gain."
            )
