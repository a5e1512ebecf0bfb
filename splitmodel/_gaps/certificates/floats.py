"""Between exact models and a solver's floats."""

from collections.abc import Callable
from typing import Any

import numpy as np

from splitmodel._gaps.certificates.evaluation import Linear
from splitmodel._solvers import Program


def as_program(
    model: Linear, makespan: float, number: Callable[[Any], float] = float
) -> Program:
    """Returns the model in floats. Its columns follow ``bounds``."""

    def side(limit: Any, absent: float, constant: Any = 0) -> float:
        return absent if limit is None else number(limit) - number(constant)

    column = {name: k for k, name in enumerate(model.bounds)}
    matrix = np.zeros((len(model.rows) + 1, len(column)))
    for entries, row in zip(matrix, [*model.rows, model.objective], strict=True):
        for name, coefficient in row.terms.items():
            entries[column[name]] = number(coefficient)

    return Program(
        matrix=matrix[:-1],
        cost=matrix[-1],
        offset=number(model.objective.constant),
        row_lower=[side(row.lower, -np.inf, row.constant) for row in model.rows],
        row_upper=[side(row.upper, np.inf, row.constant) for row in model.rows],
        lower=[side(lower, -np.inf) for lower, _ in model.bounds.values()],
        upper=[side(upper, np.inf) for _, upper in model.bounds.values()],
        integer=[name in model.integers for name in column],
        magnitude=[makespan * (name == "makespan") for name in column],
    )
