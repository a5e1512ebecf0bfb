"""Outer approximation: a convex program as a sequence of LPs (Kelley 1960)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from splitmodel._problem import Floats, Ints
from splitmodel._solvers.cones import (
    CANCELLATION,
    SQUARE_TOLERANCE,
    Affine,
    Block,
    Squares,
)
from splitmodel._solvers.program import Program, Solution
from splitmodel._support import SolverError

FAR = 1e1, 1e3, 1e5, 1e7  # Where cuts are made in turn, while the LP is unbounded.
MOST_ROUNDS = 500


class Approximation:
    """The convex parts of one model. It appends their cuts to the model's program."""

    def __init__(self, squares: Squares, blocks: list[Block]) -> None:
        self.squares, self.blocks = squares, blocks
        self._rounds, self._distances = 0, list(FAR)

    @property
    def exhausted(self) -> bool:
        return self._rounds >= MOST_ROUNDS

    def started(self, program: Program) -> Program:
        return _with_cuts(program, [c for b in self.blocks for c in b.first_cuts()])

    def widened(self, program: Program) -> Program | None:
        """Adds cuts ever further out, for an LP that is unbounded without them."""
        if not self._distances:
            return None
        distance = self._distances.pop(0)
        cuts = [block.far_cuts(distance) for block in self.blocks]
        return _with_cuts(program, cuts + self.squares.far_cuts(distance))

    def refined(self, program: Program, values: Floats) -> Program | None:
        """Adds cuts that an LP's solution violates, or returns None if it has none."""
        self._rounds += 1
        squares, point = self.squares, self._with_true_squares(values)
        row_size = np.append(
            abs(program.matrix) @ abs(point), abs(program.cost @ point)
        )
        violated = np.append(_excess(program, point), np.inf)
        violated = violated > SQUARE_TOLERANCE * row_size

        # A square's size is its share of its row's.
        share = row_size[squares.rows] / np.bincount(squares.rows + 1)[squares.rows + 1]
        size = np.maximum(share, CANCELLATION * squares.roots.size_at(point) ** 2)
        cuts = [squares.cuts(point, violated[squares.rows], size)]
        cuts += [block.cuts(point) for block in self.blocks]
        if not any(len(cut.constant) for cut in cuts):
            return None

        magnitude = program.magnitude.copy()
        magnitude[squares.columns] = np.maximum(size, point[squares.columns])
        box = np.maximum(abs(program.lower), abs(program.upper))
        for block in self.blocks:
            known = np.flatnonzero(np.isfinite(reach := block.magnitudes()))
            magnitude[known] = np.minimum(reach[known], box[known])
        return _with_cuts(replace(program, magnitude=magnitude), cuts)

    def mended(
        self, program: Program, values: Floats, free: Ints
    ) -> tuple[Floats, bool]:
        """Returns an LP's solution with true squares, and whether that is feasible.

        A violated row is mended by raising a variable that nothing holds down, such as
        the makespan. Only those of the ``free`` columns are raised.
        """
        point = self._with_true_squares(values)
        excess = np.zeros(len(program.row_lower))
        rows = self.squares.rows[self.squares.rows >= 0]
        excess[rows] = _excess(program, point)[rows].clip(min=0)

        row, column, value = program.entries()
        side = np.where(value > 0, program.row_upper[row], program.row_lower[row])
        rises = np.isin(np.arange(len(point)), free) & np.isinf(program.upper)
        rises &= ~program.integer
        rises[column[np.isfinite(side)]] = False
        for part in (self.squares.roots, *(block.entries for block in self.blocks)):
            rises[part.matrix.indices] = False

        helps = np.flatnonzero(rises[column] & (excess[row] > 0))
        mended_rows, first = np.unique(row[helps], return_index=True)
        step = np.zeros(len(point))
        needed = excess[mended_rows] / abs(value[helps[first]])
        np.maximum.at(step, column[helps[first]], needed)
        excess[mended_rows] = 0
        return point + step, not excess.any() and not self.blocks

    def _with_true_squares(self, values: Floats) -> Floats:
        point = values.copy()
        point[self.squares.columns] = self.squares.roots.at(values) ** 2
        return point


def solve_convex(
    program: Program, parts: Approximation, solve: Callable[..., Solution]
) -> Solution:
    """Solves a program that has neither ``Columns`` nor ``Cuts``."""
    rows, bound, basis = len(program.row_lower), -np.inf, None
    while not parts.exhausted:
        try:
            found = solve(program, basis=basis)
        except SolverError:
            if (wider := parts.widened(program)) is None:
                raise
            program = wider
            continue

        bound, basis = max(bound, found.bound), found.basis
        if found.values is None:
            return replace(found, bound=bound)
        if (refined := parts.refined(program, found.values)) is None:
            point, _ = parts.mended(program, found.values, np.arange(len(found.values)))
            objective = float(program.cost @ point) + program.offset
            duals = None if found.duals is None else found.duals[:rows]
            return Solution(
                found.status, point, objective, min(bound, objective), duals
            )
        program = refined
    return Solution("stopped", bound=bound)


def _excess(program: Program, point: Floats) -> Floats:
    activity = program.matrix @ point
    return np.maximum(activity - program.row_upper, program.row_lower - activity)


def _with_cuts(program: Program, cuts: list[Affine]) -> Program:
    """Appends rows that keep the expressions nonnegative."""
    if not cuts:
        return program
    matrix = sparse.vstack([cut.matrix for cut in cuts], format="csr")
    matrix.resize(matrix.shape[0], len(program.cost))
    matrix.eliminate_zeros()
    lower = -np.concatenate([cut.constant for cut in cuts])
    return replace(
        program,
        matrix=sparse.vstack([program.matrix, matrix]),
        row_lower=np.append(program.row_lower, lower),
        row_upper=np.append(program.row_upper, np.full(len(lower), np.inf)),
    )
