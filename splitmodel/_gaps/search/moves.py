"""Random changes to a candidate's pattern. None knows of any family of instances."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.csgraph import connected_components

from splitmodel._gaps.search.candidate import Candidate
from splitmodel._problem import Floats, Ints

MACHINE, JOB = 1, 2  # The axes of a candidate's times.
MAX_DEGREE = 7  # Of the pairs of a job with both times, whose subsets are all tried.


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
            m, n = np.minimum(self.rng.integers(1, [5, 5]), [*self.limit.values()])
            times = np.zeros((2, m, 0))
            for _ in range(n):
                times = self._add(times, JOB)
            return times

        return self._first_useful(draw)

    def changed(self, candidate: Candidate, other: Candidate) -> Candidate | None:
        """Applies a move or a few. One of them borrows from the ``other``."""
        odds = {
            self._redraw_pairs: 2,
            self._add_pair: 1,
            self._move_pair: 1,
            self._hang_on_equals: 4,
            self._copy_branch: 4,
            self._fan_out: 4,
            lambda times: self._add(times, JOB): 3,
            lambda times: self._add(times, MACHINE): 1,
            lambda times: self._drop(times, self._side()): 1,
            lambda times: self._twin(times, self._side()): 1,
            lambda times: self._graft(times, other.times): 2,
        }
        moves = [move for move, count in odds.items() for _ in range(count)]

        def draw() -> Floats:
            times = candidate.times
            for k in self.rng.integers(len(moves), size=self.rng.geometric(0.6)):
                if (found := Candidate(moves[k](times.copy())).tidied()) is not None:
                    times = found.times
            return times

        return self._first_useful(draw)

    def _first_useful(self, draw: Callable[[], Floats]) -> Candidate | None:
        """Draws until a candidate fits and is connected. Some are cut to fit."""
        for _ in range(20):
            times, cut = draw(), self.rng.random() < 0.25
            for side, limit in self.limit.items():
                while cut and times.shape[side] > limit:
                    times = self._drop(times, side)
            found = Candidate(times).tidied()
            if found is None or np.greater(found.shape, [*self.limit.values()]).any():
                continue
            both = found.allowed & (found.times > 0).all(axis=0)
            if both.sum(axis=0).max() <= MAX_DEGREE and not _parts(found.times).any():
                return found
        return None

    def _side(self) -> int:
        return MACHINE if self.rng.random() < 0.5 else JOB

    def _times(self, shared: bool = True) -> Floats:
        """Draws only work, only a setup, or both. On a machine that is not ``shared``
        with other jobs, a setup alone would make the job free."""
        p, s = np.exp(self.rng.uniform(-1, 1)), self.rng.uniform(0.3, 1)
        kind = self.rng.choice(3, p=[0.2, 0.65, 0.15] if shared else [0.7, 0.1, 0.2])
        return np.array([(p, 0), (0, s), (p, s)][kind * self.setups])

    def _pair(self, times: Floats) -> tuple[int, int]:
        i, j = self.rng.choice(np.argwhere(np.isfinite(times[0])))
        return i, j

    def _redraw_pairs(self, times: Floats) -> Floats:
        """Redraws or bars a pair, or all pairs with its times."""
        i, j = self._pair(times)
        chosen = np.isclose(times.T, times[:, i, j], rtol=1e-3).all(axis=2).T
        if self.rng.random() < 0.5:
            times[:, chosen] = self._times(self.rng.random() < 0.5)[:, None]
        else:
            times[:, i, j] = self._times() if self.rng.random() < 0.7 else np.inf
        return times

    def _add_pair(self, times: Floats) -> Floats:
        i, j = self.rng.integers(times.shape[1:])
        times[:, i, j] = self._times()
        return times

    def _move_pair(self, times: Floats) -> Floats:
        (i, j), (k, n) = self._pair(times), self.rng.integers(times.shape[1:])
        k, n = (k, j) if self._side() == MACHINE else (i, n)
        times[:, [i, k], [j, n]] = times[:, [k, i], [n, j]]
        return times

    def _hang_on_equals(self, times: Floats) -> Floats:
        """Gives a machine a job of its own, or the reverse; perhaps its equals too."""
        side = self._side()
        lines = np.sort(np.moveaxis(times, side, 0), axis=2).round(2)
        node = self.rng.integers(len(lines))
        equals = np.flatnonzero((lines == lines[node]).all(axis=(1, 2)))
        drawn = self._times(side == MACHINE)
        for k in equals if self.rng.random() < 0.6 else [node]:
            times = _with_node(times, MACHINE + JOB - side, [k], drawn)
        return times

    def _add(self, times: Floats, side: int) -> Floats:
        """Adds a node with a few pairs or many. A job may get a machine of its own."""
        length = times.shape[MACHINE + JOB - side]
        count = self.rng.integers(1, 3 if self.rng.random() < 0.75 else length + 1)
        ends = self.rng.permutation(length)[:count]
        kinds = 1 if self.rng.random() < 0.6 else len(ends)
        drawn = np.transpose([self._times() for _ in range(kinds)])
        return self._perhaps_with_machine(_with_node(times, side, ends, drawn), side)

    def _perhaps_with_machine(self, times: Floats, side: int) -> Floats:
        if side == JOB and self.rng.random() < 0.4:
            return _with_node(times, MACHINE, [-1], self._times(shared=False))
        return times

    def _drop(self, times: Floats, side: int) -> Floats:
        return np.delete(times, self.rng.integers(times.shape[side]), side)

    def _twin(self, times: Floats, side: int) -> Floats:
        twin = times.take([self.rng.integers(times.shape[side])], side)
        return np.concatenate([times, twin], side)

    def _copy_branch(self, times: Floats) -> Floats:
        """Copies a part that hangs on one node, perhaps in place of another part."""
        (i, j), (m, n) = self._pair(times), times.shape[1:]
        root = i if self._side() == MACHINE else m + j
        part = _parts(times, without=root)
        copied, other = part[self.rng.choice(np.delete(np.arange(m + n), root), 2)]

        replaces = other != copied and self.rng.random() < 0.5
        layers = [part != other if replaces else part >= 0]
        layer, nodes = np.nonzero(layers + [part == copied] * self.rng.geometric(0.6))
        joined = (layer[:, None] == layer) | (nodes == root)
        joined = (joined | joined.T)[nodes < m][:, nodes >= m]
        return np.where(
            joined, times[:, nodes[nodes < m]][:, :, nodes[nodes >= m] - m], np.inf
        )

    def _fan_out(self, times: Floats) -> Floats:
        """Joins some copies of the whole by a new node, at the same place in each."""
        side = JOB if self.rng.random() < 0.75 else MACHINE
        most = min(limit // times.shape[axis] for axis, limit in self.limit.items())
        copies = self.rng.integers(2, max(most, 2) + 1)
        across = MACHINE + JOB - side
        ends = self._pair(times)[across - 1] + times.shape[across] * np.arange(copies)
        joined = _with_node(_beside(*[times] * copies), side, ends, self._times())
        return self._perhaps_with_machine(joined, side)

    def _graft(self, times: Floats, other: Floats) -> Floats:
        """Joins two candidates by a new node, or by one that they share."""
        both, side = _beside(times, other), self._side()
        border = times.shape[side]
        ends = self.rng.integers([0, border], [border, both.shape[side]])
        if self.rng.random() < 0.5:
            return _with_node(both, MACHINE + JOB - side, ends, self._times())
        lines = np.moveaxis(both, side, 0)
        lines[ends[0]] = lines[ends].min(axis=0)
        return np.delete(both, ends[1], side)


def _with_node(times: Floats, side: int, ends: ArrayLike, drawn: Floats) -> Floats:
    """Appends a machine or a job, with the drawn times on its pairs to the ends."""
    line = np.full((2, times.shape[MACHINE + JOB - side]), np.inf)
    line[:, np.asarray(ends)] = drawn.reshape(2, -1)
    return np.concatenate([times, np.expand_dims(line, side)], side)


def _beside(*parts: Floats) -> Floats:
    corners = np.cumsum([(0, 0), *(part.shape[1:] for part in parts)], axis=0)
    times = np.full((2, *corners[-1]), np.inf)
    for part, (i, j) in zip(parts, corners, strict=False):
        times[:, i : i + part.shape[MACHINE], j : j + part.shape[JOB]] = part
    return times


def _parts(times: Floats, without: int | None = None) -> Ints:
    """Numbers the connected parts from 0, for the machines and then the jobs."""
    m, n = times.shape[1:]
    graph = np.zeros((m + n, m + n), dtype=bool)
    graph[:m, m:] = np.isfinite(times[0])
    if without is not None:
        graph[without] = graph[:, without] = False
    return connected_components(graph, directed=False)[1]
