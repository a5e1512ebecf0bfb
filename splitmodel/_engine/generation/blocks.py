"""One block of variables, and the checks on what its author's functions return."""

from collections.abc import Hashable
from numbers import Real
from typing import Any

import numpy as np

from splitmodel._engine.generation.components import Columns
from splitmodel._problem import Floats
from splitmodel._solvers.compiler import Compiled
from splitmodel._support import InputError, VerificationError

SLACK = 1e-9  # By which a point may leave its variables' bounds.


class Block:
    """``positions`` are those of its variables in the model's program."""

    def __init__(
        self, name: str, family: Columns, label: Hashable, compiled: Compiled
    ) -> None:
        self.name, self.family, self.label = name, family, label
        self.shape, members = _flattened(family.variables[label])
        self._exists = np.array([v is not None for v in members], dtype=bool)
        self.positions = compiled.columns(v for v in members if v is not None)
        if (self.positions < 0).any():
            raise InputError(
                f"{self} must hold only variables of the model and None, in a "
                "list or in lists of equal length."
            )
        self._lower, self._upper = np.zeros((2, len(members)))
        self._lower[self._exists] = compiled.program.lower[self.positions] - SLACK
        self._upper[self._exists] = compiled.program.upper[self.positions] + SLACK

    def point(self, key: Hashable) -> Floats | None:
        """Returns the values that a key gives to the variables, if it names a point."""
        given = self.family.point(self.label, key)
        if given is None:
            return None

        point = np.asarray(given, dtype=float)
        if point.shape != self.shape:
            raise InputError(
                f"{self} got the point {given!r:.60} for the key {key!r:.40}. Give a "
                f"number for each variable, in the shape {self.shape}."
            )
        point = point.ravel()
        if not ((self._lower <= point) & (point <= self._upper)).all():
            raise InputError(
                f"{self} got the point {given!r:.60} for the key {key!r:.40}. Keep "
                "each variable within its bounds, and give 0 where there is none."
            )
        return point[self._exists]

    def price(self, cost: Floats) -> tuple[Hashable, float] | None:
        """Prices the block, given a cost for each variable of the program."""
        found = self.family.price(self.label, self.shaped(cost[self.positions]))
        if found is None:
            return None
        try:
            key, bound = found
            hash(key)
        except (TypeError, ValueError):
            key = bound = None
        if not isinstance(bound, Real) or not bound < np.inf:
            raise InputError(
                f"{self} was priced as {found!r:.60}. Return a hashable key, such as a "
                "tuple, and a lower bound on the cost of every point."
            )
        return key, float(bound)

    def shaped(self, values: Floats) -> Floats:
        """Lays out a number for each variable as the author did."""
        table = np.zeros(len(self._exists))
        table[self._exists] = values
        return table.reshape(self.shape)

    def no_point(self, key: Hashable) -> InputError:
        return InputError(
            f"{self} was priced with the key {key!r:.40}, which names no point. Where "
            "the block has none, let pricing return None."
        )

    def wrong_bound(self, bound: float, cost: float) -> VerificationError:
        claim = "has no point" if bound == np.inf else f"costs at least {bound:.7g}"
        return VerificationError(
            f"Pricing says that {self} {claim}, but one of its points costs "
            f"{cost:.7g}. The bound must hold for every point, whatever the signs of "
            "the costs."
        )

    def __str__(self) -> str:
        return f"model.{self.name}[{self.label!r}]"


def _flattened(variables: Any) -> tuple[tuple[int, ...], list[Any]]:
    """Returns the shape and the members. NumPy would take a variable for a sequence."""
    if not isinstance(variables, list | tuple | np.ndarray):
        return (), [variables]
    if not any(isinstance(v, list | tuple | np.ndarray) for v in variables):
        return (len(variables),), list(variables)

    shapes, parts = zip(*map(_flattened, variables), strict=True)
    if len(set(shapes)) > 1:
        return (1,), [variables]
    return (len(parts), *shapes[0]), [v for part in parts for v in part]
