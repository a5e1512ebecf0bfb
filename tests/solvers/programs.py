import numpy as np

import splitmodel as sm
from splitmodel._solvers.deadline import Deadline
from splitmodel._solvers.program import Program

# min 2a + 3b with a + b ≥ 4 and a ≤ 3: the optimum is 9, with duals 3 and -1.
SMALL = Program(
    matrix=[[1, 1], [1, 0]], cost=[2, 3], row_lower=[4, -np.inf], row_upper=[np.inf, 3]
)


def solve(program, solver="highs", seconds=None, **options):
    return sm.Context(sm.Solver(solver, options), Deadline(seconds)).solve(program)


def market_split(rows=6):
    """A small MILP that no solver finishes."""
    weights = np.random.default_rng(0).integers(100, size=(rows, 10 * rows))
    half = weights.sum(axis=1) // 2
    slack = np.arange(12 * rows) >= 10 * rows
    return Program(
        matrix=np.hstack([weights, np.eye(rows), -np.eye(rows)]),
        cost=slack,
        row_lower=half,
        row_upper=half,
        upper=np.where(slack, np.inf, 1),
        integer=~slack,
    )
