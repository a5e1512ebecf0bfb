"""Branching on the sequence of events, before the solver branches on the rest.

The model of intervals has a weak LP until that sequence is fixed, and a solver cannot
know to settle it first.
"""

from collections.abc import Callable
from dataclasses import replace
from heapq import heappop, heappush

import numpy as np
from scipy import sparse

from splitmodel._problem import OPTIMALITY_TOLERANCE
from splitmodel._solvers import Context, Program, Solution

Prefix = tuple[int, ...]  # The events that come first, in turn.


def solve_by_sequence(
    program: Program,
    context: Context,
    solve: Callable[[Program, Context], Solution],
    known: Callable[[], float],
    *,
    following: Callable[[Prefix], list[int]],
    fixed: Callable[[Program, Prefix], Program],
) -> Solution:
    """Returns the least bound over all sequences, which are tried from the least LP.

    ``following`` lists the events that can come next, and ``fixed`` holds a program to
    a prefix. Where there is no choice left, ``solve`` gets that program. It may lower
    the ``known`` value of a schedule, beyond which nothing is of use.
    """
    waiting: list[tuple[float, Prefix]] = [(0.0, ())]
    least, status = np.inf, "optimal"
    while waiting and waiting[0][0] < known() * (1 - OPTIMALITY_TOLERANCE):
        if context.deadline.expired:
            least, status = min(least, waiting[0][0]), "stopped"
            break

        bound, prefix = heappop(waiting)
        if len(events := following(prefix)) <= 1:
            found = solve(_below(fixed(program, prefix), known()), context)
            least = min(least, max(bound, found.bound))
            status = status if found.status in ("optimal", "infeasible") else "stopped"
            continue
        for longer in ((*prefix, g) for g in events):
            relaxed = replace(fixed(program, longer), integer=False)
            heappush(waiting, (max(bound, context.solve(relaxed).bound), longer))

    return Solution(
        "optimal" if status == "optimal" else "stopped", bound=min(least, known())
    )


def _below(program: Program, value: float) -> Program:
    """Returns the program with only the points that cost no more than a value."""
    return replace(
        program,
        matrix=sparse.vstack([program.matrix, sparse.csr_array(program.cost[None])]),
        row_lower=np.append(program.row_lower, -np.inf),
        row_upper=np.append(program.row_upper, value - program.offset),
    )
