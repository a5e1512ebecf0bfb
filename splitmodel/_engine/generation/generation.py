"""Column and cut generation over the guesses of one run."""

import numpy as np

from splitmodel._engine.generation.components import Cuts, attached
from splitmodel._engine.generation.loop import Loop
from splitmodel._engine.generation.master import ColumnKey, Master
from splitmodel._engine.generation.rows import CutKey
from splitmodel._engine.generation.solved import solved
from splitmodel._engine.threshold import Probe
from splitmodel._solvers import Context, Solution
from splitmodel._solvers.compiler import Compiled

PRECISION = 1e-10
STEERING = 0.02  # A probe need only be this precise, relative to its distance to z.
KEPT_PER_ROW = 4
KEPT_AT_LEAST = 200
LEAST_SHORTFALL = 1e-6  # A smaller gap is the solver's, and not pricing's.
WIDEST_MARGIN = 0.1


class Generation:
    """Solves models that have ``Columns`` or ``Cuts``, each from what the last found.

    Only keys pass from one model to the next. Each model says anew what they mean.
    """

    def __init__(self, context: Context, name: str) -> None:
        self._context, self._name = context, name
        self._columns: list[ColumnKey] = []
        self._cuts: list[CutKey] = []
        self._lower, self._upper = 0.0, np.inf
        self._margin = 0.0

    def solve(self, compiled: Compiled) -> tuple[Compiled, Solution]:
        """Solves a model whose optimum is the bound."""
        loop = self._start(compiled)
        tolerance = _tolerance(loop.master)

        def enough(lower: float, upper: float) -> bool:
            self._context.report(self._name, max(min(lower, upper), 0.0), upper)
            gap = max(tolerance, PRECISION) * abs(lower)
            return lower == np.inf or (lower > -np.inf and upper - lower <= gap)

        loop.run(enough)  # The caller judges the gap that is left.
        return solved(loop, converged=not tolerance)

    def probe(self, compiled: Compiled, guess: float) -> Probe:
        """Solves the model of a guess well enough to decide it and choose the next."""
        loop = self._start(compiled)
        tolerance = _tolerance(loop.master)
        margin = tolerance / (1 + tolerance) / 4

        def enough(lower: float, upper: float) -> bool:
            self._lower = max(self._lower, guess if lower > guess else 0.0)
            self._upper = min(self._upper, max(guess, upper))
            self._context.report(self._name, self._lower, self._upper)
            if np.inf in (lower, upper):
                return lower == np.inf
            steering = STEERING * min(upper, abs(upper - guess))
            return upper - lower <= max(steering, max(margin / 2, PRECISION) * upper)

        stalled = not loop.run(enough) and not self._context.deadline.expired
        self._remember(loop)
        found = solved(loop, converged=True)
        lower, upper = found[1].bound, found[1].objective
        if stalled and lower <= guess < upper and loop.shortfall > LEAST_SHORTFALL:
            # Pricing, not the solver, left the guess open: settle for less precision.
            self._margin = min(max(4 * self._margin, LEAST_SHORTFALL), WIDEST_MARGIN)
        return Probe(guess, lower, upper, found, max(margin, self._margin))

    def _start(self, compiled: Compiled) -> Loop:
        master = Master(compiled)
        master.add_cuts(self._cuts)
        master.add_points(self._columns)
        return Loop(master, self._context)

    def _remember(self, loop: Loop) -> None:
        """Keeps the cuts, and the columns of least reduced cost."""
        master, duals = loop.master, loop.last.duals
        families = attached(master.compiled.model, Cuts)
        added = [(name, key) for name, cuts in families.items() for key in cuts.added]
        self._cuts = list(dict.fromkeys(self._cuts + added))

        points, rows = master.points, len(master.blocks) + len(master.whole.row_lower)
        kept = max(KEPT_AT_LEAST, KEPT_PER_ROW * rows)
        if duals is not None and len(points) > kept:
            program = master.program(master.expansion())
            duals = np.pad(duals, (0, rows - len(duals)))
            cost = program.cost if loop.best.values is not None else 0
            reduced = (cost - duals @ program.matrix)[len(master.free) :]
            points = [points[k] for k in np.argsort(reduced)]
        newest_first = dict.fromkeys([*map(master.key_of, points), *self._columns])
        self._columns = list(newest_first)[:kept]


def _tolerance(master: Master) -> float:
    return max((block.family.tolerance for block in master.blocks), default=0.0)
