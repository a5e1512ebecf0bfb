"""The rows of a study, and how each is set against the optimum."""

import math
from typing import NamedTuple

from splitmodel._problem import OPTIMALITY_TOLERANCE

BOUND_TOLERANCE = 1e-7  # By this share a solver's error may lift a bound over a value.


class Row(NamedTuple):
    """One formulation, method or optimum, on one instance with one solver.

    The first six fields name the case. ``docs/studies.md`` explains them all.
    """

    generator: str
    size: str
    seed: int | None
    role: str
    name: str
    solver: str
    status: str = ""
    machines: int | None = None
    jobs: int | None = None
    lower_bound: float | None = None
    value: float | None = None
    optimum: float | None = None
    ratio: float | None = None
    ratio_low: float | None = None
    proven: bool = False
    guarantee: float | None = None
    seconds: float | None = None
    instance: str = ""
    message: str = ""


def case_of(row: Row) -> Row:
    """Returns the row without its results."""
    return Row(*row[:6])


def compared(row: Row, best: Row | None) -> Row:
    """Returns the row with the ends of its ratio to the optimum, whose row is ``best``.

    A row that contradicts the optimum has failed.
    """
    if row.lower_bound is None or row.role == "optimum":
        return row
    value = math.inf if row.value is None else row.value
    bound = row.lower_bound
    least, most = bound, value if row.role == "method" else math.inf

    if best is not None and best.lower_bound is not None and best.value is not None:
        if best.instance != row.instance:
            return _failed(
                row,
                "The generator gave two different instances for the same arguments. "
                "Draw all chance from its argument 'seed'.",
            )
        least, most = max(least, best.lower_bound), min(most, best.value)
        if least > most * (1 + BOUND_TOLERANCE):
            return _failed(
                row,
                f"The bound {least:.7g} exceeds the value {most:.7g} of a verified "
                "schedule. Look for a constraint that cuts off real schedules.",
            )
        row = row._replace(optimum=best.value)
    if most == math.inf:
        return row

    if row.role == "method":
        low, high = _ratio(value, most), _ratio(value, least)
    else:
        low, high = _ratio(least, value), _ratio(most, bound)
    proven = high <= low * (1 + 2 * OPTIMALITY_TOLERANCE)
    return row._replace(ratio=high, ratio_low=high if proven else low, proven=proven)


def _ratio(above: float, below: float) -> float:
    return 1.0 if above <= below else above / below if below > 0 else math.inf


def _failed(row: Row, message: str) -> Row:
    return row._replace(status="failed", lower_bound=None, value=None, message=message)
