"""Linear models whose points lie in a convex model, near a solver's point of it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product

import numpy as np

from splitmodel._gaps.certificates.evaluation import Linear, LPRow, Matrix
from splitmodel._gaps.certificates.rational import simplest

SHORT_ROUNDINGS = 1e-3, 1e-5  # By these shares a value may miss a short fraction.
RADIUS = Fraction(1, 10**4)  # By this share a squared variable may otherwise move.
NULL_EIGENVALUE = 1e-4  # Of the largest one. Smaller ones count as this.
BASIS_DIGITS = 7


def inner_models(model: Linear, solved: Mapping[str, float]) -> Iterator[Linear]:
    """Fixes the variables of convex parts at short fractions, and then lets them move.

    The optimum often has such fractions. If not, a fixed matrix may be indefinite.
    """
    squared = {v for row in model.products.values() for pair in row for v in pair}
    entries = (e for matrix in model.matrices.values() for row in matrix for e in row)
    convex = squared | {v for entry in entries for v in entry.terms}
    for rounding in SHORT_ROUNDINGS:
        yield _in_box(model, {v: solved.get(v, 0) for v in convex}, rounding, 0)

    values = {v: solved.get(v, 0) for v in squared}
    inner = _in_box(model, values, SHORT_ROUNDINGS[-1], RADIUS)
    for name, matrix in model.matrices.items():
        inner = _with_dominant_diagonal(inner, name, matrix, solved)
    yield inner


def _in_box(
    model: Linear, values: Mapping[str, float], rounding: float, radius: Fraction | int
) -> Linear:
    """Keeps variables in a box around their values.

    There a product differs from its tangent by at most the product of the two reaches.
    """
    largest = max(map(abs, values.values()), default=0)
    boxes, centre, reach = [], {}, {}
    for name, value in sorted(values.items()):
        size = max(abs(value), largest * rounding)
        low, high = abs(value) - size * rounding, abs(value) + size * rounding
        near = simplest(max(low, 0), high)
        centre[name] = near if value > 0 else -near
        reach[name] = radius * simplest(size, 2 * size)
        box = centre[name] - reach[name], centre[name] + reach[name]
        boxes.append(LPRow(name, {name: 1}, *box))

    def tangent(row: LPRow) -> LPRow:
        terms, constant, error = dict(row.terms), row.constant, 0
        for (u, v), a in model.products.get(row.name, {}).items():
            terms[u] = terms.get(u, 0) + a * centre[v]
            terms[v] = terms.get(v, 0) + a * centre[u]
            constant -= a * centre[u] * centre[v]
            error += abs(a) * reach[u] * reach[v]
        lower = None if row.lower is None else row.lower + error
        upper = None if row.upper is None else row.upper - error
        return LPRow(row.name, terms, lower, upper, constant)

    rows = boxes + [tangent(row) for row in model.rows]
    return Linear(tangent(model.objective), rows, model.bounds, model.integers)


def _with_dominant_diagonal(
    model: Linear, name: str, matrix: Matrix, solved: Mapping[str, float]
) -> Linear:
    """Adds rows by which the matrix is semidefinite, by Gershgorin's theorem.

    They make it diagonally dominant in a basis of the solver's scaled eigenvectors.
    """
    floats = np.array([[entry.at(solved) for entry in row] for row in matrix], float)
    eigenvalues, vectors = np.linalg.eigh(floats)
    least = NULL_EIGENVALUE * (abs(eigenvalues).max() or 1)
    vectors *= np.sqrt(least / np.maximum(eigenvalues, least))
    basis = [[round(Fraction(x), BASIS_DIGITS) for x in u] for u in vectors.T.tolist()]
    indices = range(len(matrix))

    def at_least(a: int, b: int, sign: int, others: list[str]) -> LPRow:
        """Says that ±entry is at least -others, or on the diagonal Σ others."""
        terms, constant = defaultdict[str, Fraction](Fraction), Fraction(0)
        for i, j in product(indices, repeat=2):
            factor = sign * basis[a][i] * basis[b][j]
            constant += factor * matrix[i][j].constant
            for v, coefficient in matrix[i][j].terms.items():
                terms[v] += factor * coefficient
        more = dict.fromkeys(others, -1 if a == b else 1)
        return LPRow(name, {**terms, **more}, 0, None, constant)

    sizes = {pair: f"size of {name} at {pair}" for pair in combinations(indices, 2)}
    rows = [at_least(*ab, sign, [v]) for ab, v in sizes.items() for sign in (1, -1)]
    rows += [at_least(a, a, 1, [sizes[k] for k in sizes if a in k]) for a in indices]
    bounds = model.bounds | dict.fromkeys(sizes.values(), (0, None))
    return replace(model, rows=rows + model.rows, bounds=bounds)
