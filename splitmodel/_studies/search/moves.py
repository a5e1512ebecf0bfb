"""Random changes to a candidate's pattern. None knows of any family of instances."""

from collections.abc import Callable

import numpy as np
from scipy.sparse.csgraph import connected_components

from splitmodel._problem.arrays import Floats, Ints
from splitmodel._studies.search.candidate import Candidate

MACHINE, JOB = 1, 2  # The axes of a candidate's times.
MAX_DEGREE = 7  # Of the pairs of a job with both times, whose subsets are all tried.


class Moves:
    """Makes candidates of at most some machines and jobs."""

    def __init__(
        self, rng: np.random.Generator, machines: int, jobs: int, setups: bool
    ) -> None:
        self.rng, self.setups = rng, setups
        self.limit = {MACHINE: machines, JOB: jobs}

    def fresh(self) -> Candidate | None:
        """Draws a sparse candidate from nothing."""

        def draw() -> Floats:
            m, n = np.minimum(self.rng.integers(2, [7, 6]), [*self.limit.values()])
            times = np.zeros((2, m, 0))
            for _ in range(n):
                times = self._add(times, JOB)
            return times

        return self._first_useful(draw)

    def changed(self, candidate: Candidate, other: Candidate) -> Candidate | None:
        """Applies a move or a few. One of them borrows from the ``other``."""
        odds = {
            self._redraw_pair: 1,
            self._add_pair: 1,
            self._move_pair: 1,
            self._add_machines: 3,
            self._copy_branch: 6,
            lambda times: self._add(times, JOB): 3,
            lambda times: self._add(times, MACHINE): 2,
            lambda times: self._drop(times, self._side()): 1,
            lambda times: self._twin(times, self._side()): 2,
            lambda times: self._graft(times, other.times): 3,
            lambda times: self._graft(times, times): 2,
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

    def _times(self) -> Floats:
        """Draws a pair's times: only work, only a setup, or both."""
        p, s = np.exp(self.rng.uniform(-1, 1)), self.rng.uniform(0.3, 1)
        kinds = [(p, 0), (0, s), (p, s)]
        return np.array(kinds[self.rng.choice(3, p=[0.3, 0.45, 0.25]) * self.setups])

    def _pair(self, times: Floats) -> tuple[int, int]:
        i, j = self.rng.choice(np.argwhere(np.isfinite(times[0])))
        return i, j

    def _redraw_pair(self, times: Floats) -> Floats:
        i, j = self._pair(times)
        times[:, i, j] = self._times() if self.rng.random() < 0.8 else np.inf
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

    def _add_machines(self, times: Floats, job: int | None = None) -> Floats:
        """Gives a job one or more machines of its own."""
        j = self.rng.integers(times.shape[JOB]) if job is None else job
        own = np.full((2, self.rng.geometric(0.6), times.shape[JOB]), np.inf)
        own[:, :, j] = self._times()[:, None]
        return np.concatenate([times, own], MACHINE)

    def _add(self, times: Floats, side: int) -> Floats:
        """Adds a machine or job with a few pairs or many, alike or not."""
        length = times.shape[MACHINE + JOB - side]
        few = self.rng.random() < 0.75
        count = min(self.rng.integers(1, 3 if few else length + 1), length)
        line = np.full((2, length), np.inf)
        alike = self._times() if self.rng.random() < 0.6 else None
        for k in self.rng.choice(length, count, replace=False):
            line[:, k] = self._times() if alike is None else alike
        times = np.concatenate([times, np.expand_dims(line, side)], side)
        if side == JOB and self.rng.random() < 0.3:
            return self._add_machines(times, times.shape[JOB] - 1)
        return times

    def _drop(self, times: Floats, side: int) -> Floats:
        return np.delete(times, self.rng.integers(times.shape[side]), side)

    def _twin(self, times: Floats, side: int) -> Floats:
        twin = times.take([self.rng.integers(times.shape[side])], side)
        return np.concatenate([times, twin], side)

    def _copy_branch(self, times: Floats) -> Floats:
        """Copies a part that hangs on one machine or job, perhaps over another part."""
        (i, j), (m, n) = self._pair(times), times.shape[1:]
        root, tip = (i, m + j) if self._side() == MACHINE else (m + j, i)
        part = _parts(times, without=root)

        kept = np.ones(m + n, dtype=bool)
        other = part[self.rng.integers(m + n)]
        if other not in (part[tip], part[root]) and self.rng.random() < 0.5:
            kept = part != other
        layers = [kept, *[part == part[tip]] * self.rng.geometric(0.6)]
        layer, nodes = np.nonzero(layers)
        joined = (layer[:, None] == layer) | (nodes == root)
        joined = (joined | joined.T)[nodes < m][:, nodes >= m]
        copied = times[:, nodes[nodes < m]][:, :, nodes[nodes >= m] - m]
        return np.where(joined, copied, np.inf)

    def _graft(self, times: Floats, other: Floats) -> Floats:
        """Joins two candidates by a new machine or job, or by one that they share."""
        (m, n), side = times.shape[1:], self._side()
        both = np.full((2, *np.add((m, n), other.shape[1:])), np.inf)
        both[:, :m, :n], both[:, m:, n:] = times, other
        if self.rng.random() < 0.5:
            across = MACHINE + JOB - side
            border, end = times.shape[across], both.shape[across]
            line = np.full((2, end), np.inf)
            line[:, self.rng.integers([0, border], [border, end])] = self._times()[
                :, None
            ]
            return np.concatenate([both, np.expand_dims(line, side)], side)

        lines = np.moveaxis(both, side, 0)
        ours = self.rng.integers(times.shape[side])
        theirs = self.rng.integers(times.shape[side], len(lines))
        lines[ours] = np.minimum(lines[ours], lines[theirs])
        return np.delete(both, theirs, side)


def _parts(times: Floats, without: int | None = None) -> Ints:
    """Numbers the connected parts from 0, for the machines and then the jobs."""
    m, n = times.shape[1:]
    graph = np.zeros((m + n, m + n), dtype=bool)
    graph[:m, m:] = np.isfinite(times[0])
    if without is not None:
        graph[without] = graph[:, without] = False
    return connected_components(graph, directed=False)[1]
