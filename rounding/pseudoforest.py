"""Makes the support a pseudoforest, as at a vertex, with no machine's load higher."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from splitmodel import Claims, Context, Fractional, Operator
from splitmodel.rounding._graph import is_pseudoforest

Table = NDArray[np.float64]


class Pseudoforest(Operator):
    """Shifts mass around cycles until each component has at most one.

    Each job stays whole, no pair enters the support, and no slot's load rises. A
    solution whose support is a pseudoforest already is returned as it is.
    """

    gives = Fractional

    def apply(self, solution: Fractional, context: Context | None = None) -> Fractional:
        if is_pseudoforest(solution.x > 0):
            return solution

        x, charge = solution.x.copy(), solution.charge
        free = (x > 0) & (charge == 0)
        for job in np.flatnonzero(free.any(axis=0)).tolist():
            x[:, job] = np.arange(len(x)) == free[:, job].argmax()

        forest = _Forest(x, charge)
        split = np.count_nonzero(x, axis=0) > 1
        for job, slot in np.argwhere((x > 0).T & split[:, None]).tolist():
            forest.add(slot, job)
        return solution.moved(x)

    def prove(self, claims: Claims) -> Claims:
        # It minds the slots' loads, and nothing else.
        return replace(claims, span=None, mean=False, one_big=False)


class _Forest:
    """The edges added so far, kept free of cycles. Job j is the node ~j."""

    def __init__(self, x: Table, charge: Table) -> None:
        self.x, self.charge = x, charge
        self.parent: dict[int, int] = {}

    def add(self, slot: int, job: int) -> None:
        self._make_root(~job)
        path = [slot]
        while path[-1] in self.parent:
            path.append(self.parent[path[-1]])

        if path[-1] == ~job:
            self._cancel(np.array(path[::2]), ~np.array(path[1::2]))
            for node in path[:-1]:
                above = self.parent[node]
                if self.x[max(node, above), ~min(node, above)] == 0:
                    del self.parent[node]
        if self.x[slot, job] > 0:
            self.parent[~job] = slot

    def _make_root(self, node: int) -> None:
        above = self.parent.pop(node, None)
        while above is not None:
            next_above = self.parent.get(above)
            self.parent[above] = node
            node, above = above, next_above

    def _cancel(self, slots: NDArray[np.int64], jobs: NDArray[np.int64]) -> None:
        """Empties an edge of the cycle in which job k joins slots k and k + 1.

        Each job moves from one of its slots to the other, in amounts that level all
        slots but the first. The direction is the one in which that slot gains room.
        """
        following = np.roll(slots, -1)
        here = np.log(self.charge[slots, jobs])  # Products could overflow.
        there = np.log(self.charge[following, jobs])
        rate = np.concatenate([[0], np.cumsum(there[:-1] - here[1:])])
        forward = rate[-1] + there[-1] <= here[0]
        source, target = (slots, following) if forward else (following, slots)

        held = self.x[source, jobs]
        first_empty = np.argmin(np.log(held) - rate)
        moved = np.exp(np.log(held[first_empty]) + rate - rate[first_empty])
        moved = np.minimum(moved, held)
        moved[first_empty] = held[first_empty]
        self.x[source, jobs] -= moved
        self.x[target, jobs] += moved


operator = Pseudoforest
