"""Random changes to a candidate's pattern. None knows of any family of instances."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from splitmodel._gaps.search.candidate import Candidate
from splitmodel._problem import Floats, Ints

MACHINE, JOB = 1, 2  # The axes of a candidate's times.
OTHER = {MACHINE: JOB, JOB: MACHINE}

MAX_DEGREE = 7  # Of the pairs of a job with both times, whose subsets are all tried.
ATTEMPTS = 20  # To draw a candidate that fits and is connected.
MAX_FRESH = 4  # Machines, and jobs, of a candidate drawn from nothing.
SETUP_RANGE = 0.3, 1  # A processing time is drawn from 1/e to e.
SAME_TIME = 1e-3  # The relative difference up to which two pairs count as equal.
SAME_NODE_DIGITS = 2  # To which the sorted times of two equal nodes agree.

# The chances of the random choices.
LAST_ONE = 0.6  # No further move follows, or no further copy of a branch.
TRIM = 0.25  # A candidate that is too large loses nodes, and is not drawn anew.
KINDS_SHARED, KINDS_ALONE = (0.2, 0.65, 0.15), (0.7, 0.1, 0.2)  # Work, setup, both.
REDRAW = 0.7  # A pair is redrawn, and not barred.
ALL_EQUALS = 0.6  # All equal nodes get a leaf.
FEW_PAIRS = 0.75  # A new node has one pair or two.
EQUAL_PAIRS = 0.6  # They all have the same times.
OWN_MACHINE = 0.4  # A new job gets a machine of its own.
JOIN_BY_JOB = 0.75  # Copies are joined by a job, and not by a machine.


class Moves:
    """Makes candidates of at most some machines and jobs.

    A node is a machine or a job. Several moves repeat a part or treat equal nodes
    alike, since a change often pays only when it is made wherever it applies.
    """

    def __init__(
        self, rng: np.random.Generator, machines: int, jobs: int, setups: bool
    ) -> None:
        self.rng, self.setups = rng, setups
        self.limit = {MACHINE: machines, JOB: jobs}

    def fresh(self) -> Candidate | None:
        """Draws a sparse candidate from nothing."""

        def draw() -> Floats:
            size = self.rng.integers(1, [MAX_FRESH + 1] * 2)
            m, n = np.minimum(size, [*self.limit.values()])
            times = np.zeros((2, m, 0))
            for _ in range(n):
                times = self._add(times, JOB)
            return times

        return self._first_valid(draw)

    def changed(self, candidate: Candidate, other: Candidate) -> Candidate | None:
        """Applies a move or a few. One of them borrows from the ``other``."""
        weights = {
            self._redraw_pairs: 2,
            self._add_pair: 1,
            self._move_pair: 1,
            self._add_leaves: 4,
            self._copy_branch: 4,
            self._join_copies: 4,
            lambda times: self._add(times, JOB): 3,
            lambda times: self._add(times, MACHINE): 1,
            lambda times: self._drop(times, self._draw_side()): 1,
            lambda times: self._duplicate(times, self._draw_side()): 1,
            lambda times: self._crossover(times, other.times): 2,
        }
        moves = [move for move, count in weights.items() for _ in range(count)]

        def draw() -> Floats:
            times = candidate.times
            for k in self.rng.integers(len(moves), size=self.rng.geometric(LAST_ONE)):
                if (found := Candidate(moves[k](times.copy())).tidied()) is not None:
                    times = found.times
            return times

        return self._first_valid(draw)

    def _first_valid(self, draw: Callable[[], Floats]) -> Candidate | None:
        """Draws until a candidate fits and is connected. Some are cut to fit."""
        for _ in range(ATTEMPTS):
            times, cut = draw(), self._chance(TRIM)
            for side, limit in self.limit.items():
                while cut and times.shape[side] > limit:
                    times = self._drop(times, side)
            found = Candidate(times).tidied()
            if found is None or np.greater(found.shape, [*self.limit.values()]).any():
                continue
            both = found.allowed & (found.times > 0).all(axis=0)
            connected = not _components(found.times).any()
            if connected and both.sum(axis=0).max() <= MAX_DEGREE:
                return found
        return None

    def _chance(self, probability: float = 0.5) -> bool:
        return self.rng.random() < probability

    def _draw_side(self) -> int:
        return MACHINE if self._chance() else JOB

    def _draw_times(self, shared: bool = True) -> Floats:
        """Draws only work, only a setup, or both. On a machine that is not ``shared``
        with other jobs, a setup alone would make the job free."""
        p, s = np.exp(self.rng.uniform(-1, 1)), self.rng.uniform(*SETUP_RANGE)
        kind = self.rng.choice(3, p=KINDS_SHARED if shared else KINDS_ALONE)
        return np.array([(p, 0), (0, s), (p, s)][kind if self.setups else 0])

    def _draw_pair(self, times: Floats) -> tuple[int, int]:
        i, j = self.rng.choice(np.argwhere(np.isfinite(times[0])))
        return i, j

    def _redraw_pairs(self, times: Floats) -> Floats:
        """Redraws or bars a pair, or all pairs with its times."""
        i, j = self._draw_pair(times)
        chosen = np.isclose(times.T, times[:, i, j], rtol=SAME_TIME).all(axis=2).T
        if self._chance():
            times[:, chosen] = self._draw_times(self._chance())[:, None]
        else:
            times[:, i, j] = self._draw_times() if self._chance(REDRAW) else np.inf
        return times

    def _add_pair(self, times: Floats) -> Floats:
        i, j = self.rng.integers(times.shape[1:])
        times[:, i, j] = self._draw_times()
        return times

    def _move_pair(self, times: Floats) -> Floats:
        (i, j), (k, n) = self._draw_pair(times), self.rng.integers(times.shape[1:])
        k, n = (k, j) if self._draw_side() == MACHINE else (i, n)
        times[:, [i, k], [j, n]] = times[:, [k, i], [n, j]]
        return times

    def _add_leaves(self, times: Floats) -> Floats:
        """Gives a machine a job of its own, or the reverse; perhaps its equals too."""
        side = self._draw_side()
        lines = np.sort(np.moveaxis(times, side, 0), axis=2).round(SAME_NODE_DIGITS)
        node = self.rng.integers(len(lines))
        equals = np.flatnonzero((lines == lines[node]).all(axis=(1, 2)))
        drawn = self._draw_times(side == MACHINE)
        for k in equals if self._chance(ALL_EQUALS) else [node]:
            times = _with_node(times, OTHER[side], [k], drawn)
        return times

    def _add(self, times: Floats, side: int) -> Floats:
        """Adds a node with a few pairs or many. A job may get a machine of its own."""
        length = times.shape[OTHER[side]]
        count = self.rng.integers(1, 3 if self._chance(FEW_PAIRS) else length + 1)
        ends = self.rng.permutation(length)[:count]
        kinds = 1 if self._chance(EQUAL_PAIRS) else len(ends)
        drawn = np.transpose([self._draw_times() for _ in range(kinds)])
        return self._perhaps_with_machine(_with_node(times, side, ends, drawn), side)

    def _perhaps_with_machine(self, times: Floats, side: int) -> Floats:
        if side == JOB and self._chance(OWN_MACHINE):
            return _with_node(times, MACHINE, [-1], self._draw_times(shared=False))
        return times

    def _drop(self, times: Floats, side: int) -> Floats:
        return np.delete(times, self.rng.integers(times.shape[side]), side)

    def _duplicate(self, times: Floats, side: int) -> Floats:
        twin = times.take([self.rng.integers(times.shape[side])], side)
        return np.concatenate([times, twin], side)

    def _copy_branch(self, times: Floats) -> Floats:
        """Copies a part that one node cuts off, perhaps in place of another part."""
        (i, j), (m, n) = self._draw_pair(times), times.shape[1:]
        root = i if self._draw_side() == MACHINE else m + j
        part = _components(times, without=root)
        copied, other = part[self.rng.choice(np.delete(np.arange(m + n), root), 2)]

        replaces = other != copied and self._chance()
        layers = [part != other if replaces else np.full(m + n, True)]
        layers += [part == copied] * self.rng.geometric(LAST_ONE)
        layer, nodes = np.nonzero(layers)
        joined = (layer[:, None] == layer) | (nodes == root)
        joined = (joined | joined.T)[nodes < m][:, nodes >= m]
        machines, jobs = nodes[nodes < m], nodes[nodes >= m] - m
        return np.where(joined, times[:, machines][:, :, jobs], np.inf)

    def _join_copies(self, times: Floats) -> Floats:
        """Joins some copies of the whole by a new node, at the same place in each."""
        side = JOB if self._chance(JOIN_BY_JOB) else MACHINE
        most = min(limit // times.shape[axis] for axis, limit in self.limit.items())
        copies = self.rng.integers(2, max(most, 2) + 1)
        length = times.shape[OTHER[side]]
        i, j = self._draw_pair(times)
        ends = (i if side == JOB else j) + length * np.arange(copies)
        union = _disjoint_union(*[times] * copies)
        joined = _with_node(union, side, ends, self._draw_times())
        return self._perhaps_with_machine(joined, side)

    def _crossover(self, times: Floats, other: Floats) -> Floats:
        """Joins two candidates by a new node, or by one that they share."""
        both, side = _disjoint_union(times, other), self._draw_side()
        border = times.shape[side]
        ends = self.rng.integers([0, border], [border, both.shape[side]])
        if self._chance():
            return _with_node(both, OTHER[side], ends, self._draw_times())
        lines = np.moveaxis(both, side, 0)
        lines[ends[0]] = lines[ends].min(axis=0)
        return np.delete(both, ends[1], side)


def _with_node(times: Floats, side: int, ends: ArrayLike, drawn: Floats) -> Floats:
    """Appends a machine or a job, with the drawn times on its pairs to the ends."""
    line = np.full((2, times.shape[OTHER[side]]), np.inf)
    line[:, np.asarray(ends)] = drawn.reshape(2, -1)
    return np.concatenate([times, np.expand_dims(line, side)], side)


def _disjoint_union(*parts: Floats) -> Floats:
    corners = np.cumsum([(0, 0), *(part.shape[1:] for part in parts)], axis=0)
    times = np.full((2, *corners[-1]), np.inf)
    for part, (i, j) in zip(parts, corners, strict=False):
        times[:, i : i + part.shape[MACHINE], j : j + part.shape[JOB]] = part
    return times


def _components(times: Floats, without: int | None = None) -> Ints:
    """Numbers the connected parts from 0, for the machines and then the jobs."""
    m, n = times.shape[1:]
    graph = np.zeros((m + n, m + n), dtype=bool)
    graph[:m, m:] = np.isfinite(times[0])
    if without is not None:
        graph[without] = graph[:, without] = False
    return connected_components(graph, directed=False)[1]
