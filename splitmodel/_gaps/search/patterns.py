"""Local search on patterns, which keeps the best candidate of each size class."""

from dataclasses import dataclass, field

import numpy as np

from splitmodel._gaps.search.candidate import Candidate, Scored
from splitmodel._gaps.search.evaluator import Evaluator
from splitmodel._gaps.search.moves import Moves
from splitmodel._gaps.search.times import optimise_times

MIN_ARCHIVE = 5  # Until it holds so many candidates, each round starts from nothing.
RESTART_CHANCE = 0.1  # That a later round does.
SELECTION_PRESSURE = 2.5  # How strongly the better candidates are preferred.
PARETO_CHANCE = 0.75  # That a parent is one which no smaller candidate comes near.
NEAR = 2e-3  # The difference of gaps that counts as near.
MIN_GAIN = 1e-7  # A smaller gain in the gap may be the LP's error.
RANK_DIGITS = 5  # Gaps that agree to so many digits rank as equal.


@dataclass
class GapSearch:
    """Each round changes a good candidate's pattern, and optimises its times.

    A small or plain candidate stays in the archive beside better ones of another size
    class, since it may be the part from which the best is made. A round depends only
    on the seed, its number and the archive.
    """

    evaluator: Evaluator
    size: tuple[int, int]  # The most machines and jobs.
    seed: int
    rounds: int = 0
    archive: dict[tuple[int, ...], Scored] = field(default_factory=dict)

    def ranked(self) -> list[Scored]:
        """Returns the archive by gap, and the smaller first among equals."""
        by_size = [self.archive[size_class] for size_class in sorted(self.archive)]
        return sorted(by_size, key=lambda scored: -round(scored.gap, RANK_DIGITS))

    def start(self) -> None:
        """Archives one job on one machine, so that there is always an answer."""
        single = Candidate(np.array([[[1.0]], [[0.0]]]))
        self.archive[_size_class(single)] = Scored(self.evaluator.gap(single), single)

    def offer(self, candidate: Candidate) -> None:
        """Archives a candidate if it is the best of its size class."""
        self.keep(Scored(self.evaluator.gap(candidate), candidate))

    def keep(self, scored: Scored) -> None:
        if scored.gap > self._gap_to_beat(scored.candidate) + MIN_GAIN:
            self.archive[_size_class(scored.candidate)] = scored

    def propose(self) -> Scored | None:
        """Runs the round with the number ``rounds``, and returns what it finds."""
        rng = np.random.default_rng([self.seed, self.rounds])
        moves, ranked = Moves(rng, *self.size, self.evaluator.setups), self.ranked()
        if len(ranked) < MIN_ARCHIVE or rng.random() < RESTART_CHANCE:
            start = moves.fresh()
        else:
            start = moves.changed(_parent(ranked, rng), _parent(ranked, rng))

        if start is None:
            return None
        found = optimise_times(self.evaluator, start, rng, self._gap_to_beat(start))
        return None if found is None else Scored(self.evaluator.gap(found), found)

    def _gap_to_beat(self, candidate: Candidate) -> float:
        best = self.archive.get(_size_class(candidate))
        return 0.0 if best is None else best.gap


def _parent(ranked: list[Scored], rng: np.random.Generator) -> Candidate:
    """Draws a good candidate, and mostly one that no smaller candidate comes near."""
    if rng.random() < PARETO_CHANCE:
        gap = np.array([scored.gap for scored in ranked])
        shape = np.array([scored.candidate.shape for scored in ranked])
        no_larger = (shape[:, None] >= shape).all(axis=2)
        smaller, near = no_larger & ~no_larger.T, gap[:, None] < gap + NEAR
        dominated = (np.tril(no_larger, -1) | (smaller & near)).any(axis=1)
        ranked = [ranked[k] for k in np.flatnonzero(~dominated)] or ranked
    return ranked[int(len(ranked) * rng.random() ** SELECTION_PRESSURE)].candidate


def _size_class(candidate: Candidate) -> tuple[int, ...]:
    """Counts the machines and jobs together, the machines, and the pairs with work."""
    work = np.count_nonzero(candidate.times[0][candidate.allowed])
    return sum(candidate.shape), candidate.shape[0], int(work)
