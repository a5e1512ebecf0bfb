"""What the solvers besides HiGHS are given, and what they give back.

Each has a module with one function, ``run``, from a ``Call`` to an ``Answer``.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from splitmodel._problem import Floats, Ints
from splitmodel._solvers.catalogue import Options
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.program import Program
from splitmodel._support import InputError

SMALLEST_ENTRY = 1e-10
LARGEST_BOUND = 1e15
LONGEST_LIMIT = 1e6  # Seconds. GLPK counts milliseconds in 32 bits.


@dataclass(frozen=True, eq=False)
class Call:
    """A program with no offset, each of whose rows is of sense L, G or E."""

    solver: str
    program: Program
    options: Options
    deadline: Deadline
    start: Floats | None

    @property
    def senses(self) -> NDArray[np.str_]:
        lower, upper = self.program.row_lower, self.program.row_upper
        return np.select([lower == upper, np.isfinite(upper)], ["E", "L"], "G")

    @property
    def sides(self) -> Floats:
        lower, upper = self.program.row_lower, self.program.row_upper
        return np.where(np.isfinite(upper), upper, lower)

    def set_options(self, set_option: Callable[[str, object], object]) -> None:
        for name, value in self.options.items():
            try:
                set_option(name, value)
            except Exception as error:  # Each solver has its own classes.
                raise self.refused(name, str(error)) from error

    def refused(self, option: str, reason: str) -> InputError:
        return InputError(
            f"{self.solver} refuses the option {option!r} ({reason.strip()}). "
            "Its own manual lists the names and values."
        )


class Answer(NamedTuple):
    """A solver's own status, with a MIP's bound or an LP's duals."""

    status: object
    values: ArrayLike | None = None
    bound: float = -np.inf
    duals: ArrayLike | None = None


def plain_program(program: Program) -> tuple[Program, Ints]:
    """Restates a program as every solver takes it, with the origin of each row."""
    low, high = program.row_lower, program.row_upper
    capped = np.flatnonzero(np.isfinite(high))
    floored = np.flatnonzero(np.isfinite(low) & (low != high))
    origin = np.append(capped, floored)
    matrix = program.matrix.tocsr()[origin]
    matrix.data[abs(matrix.data) <= SMALLEST_ENTRY] = 0
    matrix.eliminate_zeros()

    lower = np.where(program.lower > -LARGEST_BOUND, program.lower, -np.inf)
    upper = np.where(program.upper < LARGEST_BOUND, program.upper, np.inf)
    plain = replace(
        program,
        matrix=matrix,
        offset=0.0,
        row_lower=np.append(np.where(low == high, low, -np.inf)[capped], low[floored]),
        row_upper=np.append(high[capped], np.full(len(floored), np.inf)),
        lower=np.where(program.integer, np.ceil(lower.round(8)), lower),
        upper=np.where(program.integer, np.floor(upper.round(8)), upper),
    )
    return plain, origin
