"""The search for the least makespan guess at which a relaxation is feasible.

A probe at guess C minimises the makespan z with the coefficients of C. If z > C, no
schedule has makespan C, so C is a lower bound. That is all that the bound rests on.
Usually z falls as C grows; then the threshold lies between C and z, and the secant
method finds it in a few probes. Where z jumps or says nothing, the search bisects.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from splitmodel._problem import Floats
from splitmodel._solvers import Context

TOLERANCE = 1e-7
LEAST_MARGIN = 2e-10  # Probes aim this far below the threshold, to refute their guess.
MOST_MARGIN = 1e-6
MAX_PROBES = 200
TIE = 1e-12  # Makespans this close are equal.
SHORT_STEP = 1 / 16  # Of the bracket, from an estimate that fell just short.
NEGLIGIBLE = 1e-9  # As a share of a guess.


class Probe(NamedTuple):
    """The LP's makespan at a guess is proven to lie from ``lower`` to ``upper``.

    ``upper`` is infinite unless there is a solution, which ``found`` then holds. An
    approximate probe decides only guesses that are a relative ``margin`` away from the
    threshold.
    """

    guess: float
    lower: float
    upper: float
    found: Any = None
    margin: float = 0.0

    @property
    def undecided(self) -> bool:
        return self.lower <= self.guess and self.upper == np.inf


@dataclass
class Bracket:
    """No schedule ends by ``lower``, and the solution ``best`` ends by ``upper``."""

    lower: float = 0.0
    upper: float = np.inf
    best: Probe | None = None
    converged: bool = False
    probes: list[Probe] = field(default_factory=list)


def search_threshold(
    probe: Callable[[float], Probe | None],
    first: float,
    last: float,
    jumps: Floats,
    context: Context,
    name: str,
) -> Bracket:
    """Closes in on the threshold from the guess ``first``, never probing over ``last``.

    ``jumps`` are sorted guesses at which the relaxation may change abruptly.
    """
    search = _Search(first, last, jumps)
    bracket, guess = search.bracket, first
    while len(bracket.probes) < MAX_PROBES and not context.deadline.expired:
        if (answer := probe(guess)) is None:
            break
        search.record(answer)
        context.report(name, bracket.lower, bracket.upper)
        if bracket.converged or bracket.lower >= last:
            break
        if (following := search.next_guess()) is None:
            break
        guess = min(following, last)
    return bracket


class _Search:
    def __init__(self, first: float, last: float, jumps: Floats) -> None:
        self.first, self.last, self.jumps = first, last, jumps
        self.bracket = Bracket()
        self.margin = LEAST_MARGIN
        self.likely = 0.0  # A lower end that holds if z falls as C grows.
        self.widths: list[float] = []

    @property
    def low(self) -> float:
        return max(self.bracket.lower, self.likely)

    @property
    def precision(self) -> float:
        return max(TOLERANCE, 4 * self.margin)

    def record(self, probe: Probe) -> None:
        bracket, (guess, lower, upper) = self.bracket, probe[:3]
        bracket.probes.append(probe._replace(found=None))
        if lower > guess:
            bracket.lower = max(bracket.lower, guess)
        elif upper > guess:  # The solver's precision could not tell.
            noise = 2 * (1 - max(lower, 0) / upper)
            widened = min(max(4 * self.margin, noise), MOST_MARGIN)
            self.margin = max(self.margin, widened)
        self.margin = max(self.margin, probe.margin)
        if max(guess, upper) < bracket.upper * (1 + TIE):  # The later one wins.
            bracket.upper, bracket.best = max(guess, upper), probe

        if upper < guess * (1 - self.precision):
            self.likely = max(self.likely, lower)
        if self.likely >= bracket.upper:
            self.likely = 0.0

        self.widths.append(bracket.upper - self.low)
        closed = bracket.lower >= bracket.upper * (1 - self.precision)
        bracket.converged = closed or bracket.upper <= NEGLIGIBLE * self.first

    def next_guess(self) -> float | None:
        """Returns ``None`` if the solver can decide no guess that would help."""
        bracket, last = self.bracket, self.bracket.probes[-1]
        undecided = [
            probe.guess
            for probe in bracket.probes
            if probe.undecided and bracket.lower < probe.guess < bracket.upper
        ]
        if undecided and max(undecided) > min(undecided) * (1 + 2 * MOST_MARGIN):
            return self._around(min(undecided), max(undecided))
        if last.undecided:
            return self._beside(last.guess)
        if bracket.upper == np.inf:
            return 4 * last.guess
        if len(bracket.probes) == 1 and bracket.upper in self.jumps:
            return self._below(bracket.upper)

        stalled = len(self.widths) > 3 and self.widths[-1] > self.widths[-4] / 2
        estimate = self._secant()
        if self._fell_short(estimate):
            return bracket.lower + SHORT_STEP * (bracket.upper - bracket.lower)
        inside = (
            self.low * (1 - self.precision)
            < estimate
            <= bracket.upper * (1 + NEGLIGIBLE)
        )
        return self._below(estimate) if inside and not stalled else self._bisect()

    def _secant(self) -> float:
        solved = [probe for probe in self.bracket.probes if probe.upper < np.inf]
        if len(solved) == 1:
            return solved[0].upper

        before, last = solved[-2:]
        rise, run = last.upper - before.upper, last.guess - before.guess
        slope = min(rise / run, 0) if run else 0
        return last.guess + (last.upper - last.guess) / (1 - slope)

    def _fell_short(self, estimate: float) -> bool:
        """Whether the estimate has been tried, and its model had no solution at all.

        A lift has none below its threshold, so only a probe above closes the bracket.
        """
        low, high = self.bracket.lower, self.bracket.upper
        empty = any(p.guess == low and p.lower == np.inf for p in self.bracket.probes)
        smooth = not ((low < self.jumps) & (self.jumps <= high)).any()
        return empty and smooth and abs(estimate - low) <= self.precision * low

    def _bisect(self) -> float:
        low, high = self.low, self.bracket.upper
        between = self.jumps[(low < self.jumps) & (self.jumps < high)]
        if len(between):
            return float(between[len(between) // 2])
        if high in self.jumps or high - low <= self.precision * high:
            return self._below(high)
        return float(np.sqrt(low) * np.sqrt(high)) if low > 0 else high / 16

    def _below(self, threshold: float) -> float:
        guess = min(threshold, self.bracket.upper) * (1 - self.margin)
        lower = self.bracket.lower
        return guess if guess > lower else lower * (1 + self.precision / 2)

    def _beside(self, undecided: float) -> float:
        """Steps off a guess that is too close to the threshold to decide."""
        below = undecided * (1 - self.margin)
        refuted = below * (1 - self.margin) <= self.bracket.lower
        return undecided * (1 + self.margin) if refuted else below

    def _around(self, low: float, high: float) -> float | None:
        """Steps off a wide range of undecided guesses, by as much as it is wide."""
        width = high / low
        if low / width**2 > self.bracket.lower:
            return low / width
        if high * width**2 < min(self.bracket.upper, self.last):
            return high * width
        return None
