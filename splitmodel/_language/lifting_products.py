"""The algebra of Sherali and Adams (1990), on numbers of any type.

Variables are numbered, and the first ``whole`` of them are 0 or 1. Coefficients are
only added and negated, so exact numbers stay exact.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb
from typing import Any

Monomial = tuple[int, ...]  # Its variables, in order.
Row = dict[Monomial, Any]  # A polynomial, by its coefficients.
ONE: Monomial = ()


def products(
    inequalities: list[Row], equations: list[Row], whole: int, level: int
) -> Iterator[tuple[Row, bool]]:
    """Yields each product of a level, and whether it is = 0 rather than ≥ 0.

    A product of fewer factors is a sum of these. For an equation the factors y suffice.
    The bounds of the whole variables give the products of one more factor.
    """
    if (level := min(level, whole)) == 0:
        return
    for ones, zeros in _factors(whole, level):
        for row in inequalities:
            if product := _times(row, ones, zeros):
                yield product, False
    for ones, zeros in _factors(whole, min(level + 1, whole)):
        yield _times({ONE: 1}, ones, zeros), False
    for degree in range(1, level + 1):
        for ones in combinations(range(whole), degree):
            for row in equations:
                if product := _times(row, ones, ()):
                    yield product, True


def count_entries(
    inequalities: list[Row], equations: list[Row], whole: int, level: int
) -> int:
    """Returns at least the number of coefficients that ``products`` would yield."""
    if (level := min(level, whole)) == 0:
        return 0

    def terms(rows: list[Row]) -> int:
        return sum(a != 0 for row in rows for a in row.values())

    # The 2^k products of k given variables have 3^k terms in all.
    more = min(level + 1, whole)
    monomials = sum(comb(whole, degree) for degree in range(1, level + 1))
    return (
        comb(whole, level) * 3**level * terms(inequalities)
        + comb(whole, more) * 3**more
        + monomials * terms(equations)
    )


def _factors(whole: int, count: int) -> Iterator[tuple[Monomial, Monomial]]:
    """Yields the variables of the factors y, and those of the factors 1 - y."""
    for chosen in combinations(range(whole), count):
        for ones in _subsets(chosen):
            yield ones, tuple(k for k in chosen if k not in ones)


def _times(row: Row, ones: Monomial, zeros: Monomial) -> Row:
    """Multiplies a linear row by y for each of ``ones``, and 1 - y for ``zeros``."""
    # The product vanishes unless these variables are 1 and 0, so the row may assume it.
    known = {(k,) for k in ones + zeros}
    rest = {monomial: a for monomial, a in row.items() if monomial not in known}
    rest[ONE] = sum((row.get((k,), 0) for k in ones), row[ONE])
    return {
        tuple(sorted(monomial + ones + some)): -a if len(some) % 2 else a
        for some in _subsets(zeros)
        for monomial, a in rest.items()
        if a != 0
    }


def _subsets(variables: Monomial) -> Iterator[Monomial]:
    for size in range(len(variables) + 1):
        yield from combinations(variables, size)
