"""Solving a wide LP on a few of its columns, and pricing the rest from the duals.

In a scheduling LP each job has an equality row with many columns, of which the
optimum uses one or two. Sifting starts from a few for each such row, and adds the
most attractive ones until none is left. The answer is that of the whole LP.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from splitmodel._problem import Bools, Floats, Ints
from splitmodel._solvers.duality import elastic_program
from splitmodel._solvers.program import Basis, Program, Solution

MIN_COLUMNS = 8_000
MIN_WIDTH = 12  # Columns for each equality row.
PRICING_TOLERANCE = 1e-9
TIE_BREAK = 1e-6  # Relative noise, which spreads equal columns over the rows.


def is_wide(program: Program) -> bool:
    choices = int(np.sum(program.row_lower == program.row_upper))
    wide = len(program.cost) >= max(MIN_COLUMNS, MIN_WIDTH * choices)
    return wide and choices > 0 and not (program.is_mip or program.degenerate)


def sift(
    program: Program, solve: Callable[[Program, Any], Solution], start: Floats | None
) -> Solution | None:
    """Returns the LP's solution with no bound yet, or ``None`` if it finds none.

    ``solve`` takes a part of the program and a basis. Sifting begins with the columns
    that ``start`` uses, if it is given.
    """
    choice = _choice_rows(program)
    taken = (choice < 0) | _first_columns(program, choice, start)
    columns = np.flatnonzero(taken)
    best, basis = Solution("stopped"), None
    while True:
        part = _part(program, columns)
        found, cost = solve(part, basis), program.cost
        if found.status == "optimal":
            best, basis = _in_whole(program, columns, found), found.basis
        elif found.status != "stopped":  # Seek columns that lessen the violation.
            found, cost = solve(elastic_program(part), None), np.zeros(len(cost))
        if found.duals is None:
            return replace(best, status="stopped")

        reduced = cost - found.duals @ program.matrix
        attractive = ~taken & (reduced < -PRICING_TOLERANCE)
        entering = _cheapest(reduced, choice, attractive, 2)
        if not len(entering):
            return best if cost is program.cost else None
        taken[entering] = True
        columns = np.append(columns, entering)


def _choice_rows(program: Program) -> Ints:
    """Returns each column's equality row, or -1 for a column that must stay."""
    row, column, _ = program.entries()
    choosing = ((program.row_lower == program.row_upper) & (program.row_upper > 0))[row]
    choice = np.full(len(program.cost), -1)
    choice[column[choosing]] = row[choosing]
    return np.where(program.lower == 0, choice, -1)


def _first_columns(program: Program, choice: Ints, start: Floats | None) -> Bools:
    first = np.zeros(len(choice), dtype=bool) if start is None else start > 0
    uncovered = (choice >= 0) & ~np.isin(choice, choice[first])
    if uncovered.any():
        chance = np.random.default_rng(0).random(len(choice))
        limits = (program.row_lower == -np.inf).astype(float)
        weight = program.cost + limits @ program.matrix
        first[_cheapest(weight * (1 + TIE_BREAK * chance), choice, uncovered, 2)] = True
        first[_cheapest(chance, choice, uncovered, 1)] = True
    return first


def _cheapest(price: Floats, group: Ints, among: Bools, count: int) -> Ints:
    """Returns the positions of the lowest prices in each group."""
    left, chosen = np.flatnonzero(among), []
    for _ in range(count):
        lowest = np.full(group.max() + 1, np.inf)
        np.minimum.at(lowest, group[left], price[left])
        tied = np.flatnonzero(price[left] == lowest[group[left]])
        _, one_each = np.unique(group[left[tied]], return_index=True)
        chosen.append(left[tied[one_each]])
        left = np.delete(left, tied[one_each])
    return np.concatenate(chosen)


def _part(program: Program, columns: Ints) -> Program:
    vectors = "cost", "lower", "upper", "integer", "magnitude"
    kept = {name: getattr(program, name)[columns] for name in vectors}
    return replace(program, matrix=program.matrix[:, columns], **kept)


def _in_whole(program: Program, columns: Ints, found: Solution) -> Solution:
    values = np.zeros(len(program.cost))
    values[columns] = found.values
    basis = found.basis and Basis(found.basis.native, columns)
    return Solution("optimal", values, duals=found.duals, basis=basis)
