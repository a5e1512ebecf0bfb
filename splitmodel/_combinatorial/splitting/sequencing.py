"""Sequencing 1‖Σ w⌈C/m⌉ by best-first branch and bound, to within a proven gap.

Jobs have whole sizes, and end in rounds of m units. Number them by Smith's rule. The
first optimal sequence in dictionary order has two properties, and only such sequences
are searched: jobs that end in the same round keep their order, and no job passes one
that is neither larger nor lighter.
"""

import math
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from splitmodel._solvers import Deadline


class Sequencing(NamedTuple):
    """The best sequence found, its cost, and a bound on the cost of any."""

    sequence: list[int]
    cost: float
    bound: float


class _Node(NamedTuple):
    """The start of a sequence, with the least and a possible cost of the whole."""

    bound: float
    upper: float
    cost: float
    used: int
    placed: int  # A bit for each job.
    last: int
    parent: "_Node | None"


def sequence_rounds(
    sizes: list[int],
    weights: list[float],
    m: int,
    gap: float,
    nodes: int,
    deadline: Deadline,
) -> Sequencing:
    """Searches until cost ≤ (1 + gap) bound, or the nodes or the time run out.

    The jobs come in Smith's order.
    """
    search = _Tree(sizes, weights, m)
    best = search.node(0.0, 0, 0, -1, None)
    frontier = [(best.bound, 0, best)]
    cheapest: dict[tuple[int, int], float] = {}
    made, bound = 0, best.bound

    def finished() -> bool:
        return best.upper <= (1 + gap) * bound or made > nodes or deadline.expired

    while frontier and not finished():
        node = heappop(frontier)[2]
        for job, used, cost in search.branches(node):
            placed = node.placed | 1 << job
            if cost >= cheapest.get((placed, job), math.inf):
                continue
            cheapest[placed, job] = cost
            child, made = search.node(cost, used, placed, job, node), made + 1
            if child.upper < best.upper:
                best = child
            if child.bound < best.upper:
                heappush(frontier, (child.bound, -made, child))
            if finished():
                break
        else:
            bound = max(bound, frontier[0][0] if frontier else best.upper)
    return Sequencing(search.completed(best), best.upper, min(bound, best.upper))


class _Tree:
    def __init__(self, sizes: list[int], weights: list[float], m: int) -> None:
        self.jobs = list(zip(range(len(sizes)), sizes, weights, strict=True))
        self.m = m
        self.lag = [self._rounds_of_units(size) / size - 1 for size in sizes]

    def left(self, placed: int) -> list[tuple[int, int, float]]:
        if not placed:
            return self.jobs
        return [job for job in self.jobs if not placed >> job[0] & 1]

    def branches(self, node: _Node) -> Iterator[tuple[int, int, float]]:
        """Yields each job that may come next, with the size and cost up to its end."""
        room = -node.used % self.m
        passed: list[tuple[int, float]] = []
        for job, size, weight in self.left(node.placed):
            if any(s <= size and w >= weight for s, w in passed):
                continue
            passed.append((size, weight))
            if job > node.last or size > room:
                used = node.used + size
                yield job, used, node.cost + weight * -(-used // self.m)

    def node(
        self, cost: float, used: int, placed: int, last: int, parent: _Node | None
    ) -> _Node:
        """Completes a start by Smith's rule, and bounds all its completions.

        Smith's rule is optimal if each unit of a job pays its share of the weight
        in its own round. That bound rises by the larger of two amounts: the rounds by
        which each job's end must lag behind its units, or the weight that cannot end
        in the current round because its jobs are too large or were passed over.
        """
        m, end, units = self.m, used, self._rounds_of_units(used)
        upper = spread = cost
        room = free = fitting = -used % m
        lag = lost = 0.0
        for job, size, weight in self.left(placed):
            end += size
            before, units = units, self._rounds_of_units(end)
            upper += weight * -(-end // m)
            spread += weight * ((units - before) / size)
            lag += weight * self.lag[job]
            if free > 0:
                lost += weight * min(1, free / size)
                free -= size
            if fitting > 0 and job > last and size <= room:
                lost -= weight * min(1, fitting / size)
                fitting -= size
        return _Node(spread + max(lag, lost), upper, cost, used, placed, last, parent)

    def completed(self, node: _Node) -> list[int]:
        rest, start = [job for job, _, _ in self.left(node.placed)], []
        while node.parent is not None:
            start.append(node.last)
            node = node.parent
        return start[::-1] + rest

    def _rounds_of_units(self, units: int) -> int:
        """Returns Σ ⌈u/m⌉ for u from 1 to ``units``."""
        full, rest = divmod(units, self.m)
        return (self.m * full + 2 * rest) * (full + 1) // 2
