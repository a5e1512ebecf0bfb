"""The linear cuts that approximate squares and semidefinite blocks from outside.

Each cut holds at every feasible point, so an LP with any of them is a relaxation.
"""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse

from splitmodel._problem import Bools, Floats, Ints

SQUARE_TOLERANCE = 1e-9  # By this share of its size a quadratic row may be violated.
CANCELLATION = 1e-4  # A square counts as this share of its terms' size, at least.
EIGENVALUE_TOLERANCE = 1e-7  # Of a block that is scaled to a diagonal of about 1.
SMALLEST_ENTRY = 1e-7  # Of an eigenvector. Smaller ones only trouble the solver.


class Affine(NamedTuple):
    """Linear expressions: ``matrix`` times the first columns, plus ``constant``."""

    matrix: sparse.csr_array
    constant: Floats

    def at(self, point: Floats) -> Floats:
        return self.matrix @ point[: self.matrix.shape[1]] + self.constant

    def size_at(self, point: Floats) -> Floats:
        """Returns each expression's value if none of its terms cancelled."""
        return Affine(abs(self.matrix), abs(self.constant)).at(abs(point))

    def combined(self, weights: sparse.csr_array) -> "Affine":
        return Affine(weights @ self.matrix, weights @ self.constant)


@dataclass(eq=False)
class Squares:
    """Each of the ``columns`` is at least the square of its root.

    It stands for that square in one of the ``rows``, where the last is the objective.
    """

    roots: Affine
    columns: Ints
    rows: Ints

    def __post_init__(self) -> None:
        self._touched = [np.zeros(len(self.columns))]  # The columns are nonnegative.

    def cuts(self, point: Floats, wanted: Bools, size: Floats) -> Affine:
        """Returns tangents for those wanted squares that the earlier ones miss.

        A tangent at a misses z² by (z - a)². This is measured, and not the column's
        value, so that a solver's tolerance never asks for the same tangent twice.
        """
        root = self.roots.at(point)
        missed = np.min((root - np.array(self._touched)) ** 2, axis=0)
        return self._tangents(root, wanted & (missed > SQUARE_TOLERANCE * size))

    def far_cuts(self, distance: float) -> list[Affine]:
        everywhere = np.ones(len(self.columns), dtype=bool)
        return [
            self._tangents(a * everywhere, everywhere) for a in (distance, -distance)
        ]

    def _tangents(self, at: Floats, chosen: Bools) -> Affine:
        """Returns column - 2 a root + a², which is nonnegative for each a."""
        self._touched.append(np.where(chosen, at, 0))
        a, matrix = at[chosen], self.roots.matrix[np.flatnonzero(chosen)]
        ones = np.ones(len(a)), (np.arange(len(a)), self.columns[chosen])
        return Affine(
            sparse.csr_array(ones, matrix.shape) - matrix.multiply(2 * a[:, None]),
            a * (a - 2 * self.roots.constant[chosen]),
        )


class Block:
    """A semidefinite matrix, with its ``entries`` row by row.

    ``vectors`` holds each v whose cut v·matrix·v ≥ 0 was made. ``unit`` is the root of
    the largest size that each diagonal entry has had.
    """

    def __init__(self, name: str, entries: Affine, order: int) -> None:
        self.name, self.entries, self.order = name, entries, order
        self.vectors = np.zeros((0, order))
        self.unit = np.zeros(order)

    def first_cuts(self) -> list[Affine]:
        return [self._cuts(np.eye(self.order)), self._pair_cuts([1, -1])]

    def far_cuts(self, distance: float) -> Affine:
        return self._pair_cuts([distance, -distance, 1 / distance, -1 / distance])

    def cuts(self, point: Floats) -> Affine:
        """Returns the cuts of the eigenvectors whose eigenvalues are negative."""
        shape = self.order, self.order
        size = self.entries.size_at(point).reshape(shape)
        self.unit = np.maximum(self.unit, np.sqrt(size.diagonal()))
        unit = np.where(self.unit > 0, self.unit, np.sqrt(size.max()) or 1)
        scaled = self.entries.at(point).reshape(shape) / np.outer(unit, unit)

        # What the solver lets an earlier cut be violated by, no new cut can mend.
        earlier = self.vectors * unit
        slack = ((earlier @ scaled) * earlier).sum(axis=1) / (earlier**2).sum(axis=1)
        tolerance = max(EIGENVALUE_TOLERANCE, -2 * slack.min(initial=0))

        values, vectors = np.linalg.eigh(scaled)
        violated = vectors.T[values < -tolerance]
        violated[abs(violated) < SMALLEST_ENTRY] = 0
        return self._cuts(violated / unit)

    def magnitudes(self) -> Floats:
        """Returns how large each column can be within the units, or infinity."""
        entries, room = self.entries.matrix.tocoo(), np.outer(self.unit, self.unit)
        reach = room.ravel()[entries.row] / abs(entries.data)
        magnitude = np.full(entries.shape[1], np.inf)
        np.minimum.at(magnitude, entries.col[reach > 0], reach[reach > 0])
        return magnitude

    def stated(self, vectors: Floats) -> Affine:
        """Returns v·matrix·v for each of the vectors."""
        products = vectors[:, :, None] * vectors[:, None, :]
        weights = products.reshape(len(vectors), self.order**2)
        return self.entries.combined(sparse.csr_array(weights))

    def _pair_cuts(self, factors: list[float]) -> Affine:
        pairs = combinations(np.eye(self.order), 2)
        vectors = [one + factor * other for one, other in pairs for factor in factors]
        return self._cuts(np.reshape(vectors, (-1, self.order)))

    def _cuts(self, vectors: Floats) -> Affine:
        self.vectors = np.vstack([self.vectors, vectors])
        return self.stated(vectors)
