"""Local search on patterns, which keeps the best candidate of each build."""

from typing import NamedTuple

import numpy as np

from splitmodel._gaps.search.candidate import Candidate
from splitmodel._gaps.search.climbing import climb
from splitmodel._gaps.search.landscape import Landscape
from splitmodel._gaps.search.moves import Moves

FRESH = 0.1  # The share of rounds that start from nothing.
GREED = 2.5  # How strongly the better candidates are preferred.


class Elite(NamedTuple):
    gap: float
    candidate: Candidate


class Explorer:
    """Each round changes a good candidate's pattern, and climbs to its best times.

    A small or plain candidate stays in the archive beside better ones of another
    build, since it may be the part from which the best is made. A round depends only
    on the seed, its number and the archive.
    """

    def __init__(
        self, landscape: Landscape, machines: int, jobs: int, seed: int
    ) -> None:
        self.landscape, self.size, self.seed = landscape, (machines, jobs), seed
        self.rounds = 0
        self.archive: dict[tuple[int, ...], Elite] = {}

    def ranked(self) -> list[Elite]:
        """Returns the archive by gap, and the smaller first among equals."""
        builds = sorted(self.archive, key=lambda b: (-round(self.archive[b].gap, 5), b))
        return [self.archive[build] for build in builds]

    def start(self) -> None:
        """Archives one job on one machine, so that there is always an answer."""
        single = Candidate(np.array([[[1.0]], [[0.0]]]))
        self.archive[_build(single)] = Elite(self.landscape.gap(single), single)

    def offer(self, candidate: Candidate) -> None:
        """Archives a candidate if it is the best of its build."""
        gap = self.landscape.gap(candidate)
        if gap > self._rival(candidate) + 1e-7:
            self.archive[_build(candidate)] = Elite(gap, candidate)

    def play_round(self) -> None:
        rng = np.random.default_rng([self.seed, self.rounds])
        moves, ranked = Moves(rng, *self.size, self.landscape.setups), self.ranked()
        if len(ranked) < 5 or rng.random() < FRESH:
            start = moves.fresh()
        else:
            start = moves.changed(_drawn(ranked, rng), _drawn(ranked, rng))

        if start is not None:
            found = climb(self.landscape, start, rng, self._rival(start))
            if found is not None:
                self.offer(found)
        self.rounds += 1

    def _rival(self, candidate: Candidate) -> float:
        elite = self.archive.get(_build(candidate))
        return 0.0 if elite is None else elite.gap


def _drawn(ranked: list[Elite], rng: np.random.Generator) -> Candidate:
    """Draws a good candidate, and mostly one that no smaller candidate comes near."""
    if rng.random() < 0.75:
        gap = np.array([elite.gap for elite in ranked])
        shape = np.array([elite.candidate.shape for elite in ranked])
        within = (shape[:, None] >= shape).all(axis=2)
        beaten = np.tril(within, -1) | (
            within & ~within.T & (gap[:, None] < gap + 2e-3)
        )
        ranked = [ranked[k] for k in np.flatnonzero(~beaten.any(axis=1))] or ranked
    return ranked[int(len(ranked) * rng.random() ** GREED)].candidate


def _build(candidate: Candidate) -> tuple[int, ...]:
    """Counts the machines, the jobs and the pairs with work."""
    work = np.count_nonzero(candidate.times[0][candidate.allowed])
    return sum(candidate.shape), candidate.shape[0], int(work)
