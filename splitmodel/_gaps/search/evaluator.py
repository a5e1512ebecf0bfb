"""A formulation as the search sees it: rows, their gradients, and quick gaps."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitmodel._gaps.certificates import configuration_models as configurations
from splitmodel._gaps.certificates.evaluation import (
    Generated,
    Linear,
    LPRow,
    Recast,
    evaluate,
)
from splitmodel._gaps.certificates.floats import as_program
from splitmodel._gaps.certificates.naming import configuration_kind, solved_as_stated
from splitmodel._gaps.search.candidate import Candidate
from splitmodel._gaps.search.dual_numbers import DualNumber, gradient_of
from splitmodel._gaps.search.schedules import optimum
from splitmodel._language import Formulation, GuessFormulation
from splitmodel._problem import Floats
from splitmodel._solvers import Context, Deadline, Program
from splitmodel._solvers.highs import Highs
from splitmodel._support import SolverError

Point = Mapping[str, float]  # The values of a model's variables, by name.

GUESSES = 1 + 1e-8, 1.0002, 1.01, 1.1  # Tried in turn, times the expected value.
NEAR_GUESS = 1.0002  # A value within this factor of its guess ends those trials.
VALUE_TOLERANCE = 1e-6  # The relative precision of a relaxation's value.
UNSOLVED = 1e6  # Stands for the value of a relaxation that fails, so its gap is poor.
MAX_COEFFICIENT = 1e10  # HiGHS gets no program with a larger one.
MAX_TIME_PER_MACHINE = 4.0  # At the guess 1.
DIFFERENCE_STEP = 1e-4  # Of finite differences, relative to the time.


class OutOfTime(Exception):
    """The evaluator's deadline has passed."""


class Evaluator:
    """Evaluates candidates quickly, by HiGHS without the usual guards.

    That only steers the search. What it reports is measured and certified afresh. A
    formulation is a ``black_box`` if it has a value, but no rows that can be read.
    """

    def __init__(self, formulation: Formulation, mode: str, machines: int) -> None:
        self.formulation, self.mode = formulation, mode
        self.setups = mode == "split" and formulation.scope.setups
        self.deadline = Deadline()
        self._kind = configuration_kind(formulation)
        self.black_box = not (self._kind or solved_as_stated(formulation))
        self._longest = MAX_TIME_PER_MACHINE * machines
        self._highs = Highs({"presolve": "off", "simplex_scale_strategy": 0})
        self._takes_dual_numbers = True

    def model(
        self, candidate: Candidate, guess: float = 1.0, data: NDArray[Any] | None = None
    ) -> Linear:
        """Returns the rows, with the dual numbers ``data`` as times if given."""
        if self.deadline.expired:
            raise OutOfTime
        if self._kind:
            pairs = [(i, j) for i, j in np.transpose(candidate.pairs).tolist()]
            times = (candidate.data if data is None else data).reshape(2, -1)
            p, s = (dict(zip(pairs, row, strict=True)) for row in times.tolist())
            given = self._kind, p, s, guess, self.mode == "nonpreemptive"
            supports = configurations.all_supports(*given)
            return configurations.configuration_model(*given, supports)

        instance = candidate.instance(self.mode)
        if data is not None:
            p, s = candidate.with_data(data).times
            instance = Recast(instance, float, processing=p, setup=s)
        if not self.black_box:
            try:
                return evaluate(self.formulation, instance, guess)
            except Generated:
                self.black_box = True

        try:  # The relaxation's value stands for the whole model.
            value = self.formulation.relax(instance, Context()).lower_bound
        except SolverError:
            value = UNSOLVED
        return Linear(LPRow("objective", {}, constant=value), bounds={"none": (0, 0)})

    def solve(self, program: Program) -> Floats | None:
        if len(program.cost) and (abs(program.matrix.data) < MAX_COEFFICIENT).all():
            return self._highs.solve(program, Deadline(), None, None).values
        return None

    def gap(self, candidate: Candidate, unit: float = 1.0) -> float:
        """Estimates the gap from below, best if the relaxation's value is ``unit``."""
        value = np.inf
        for guess in unit * np.array(GUESSES):
            makespan = self.lp_makespan(candidate, guess)
            if self.black_box or not isinstance(self.formulation, GuessFormulation):
                value = makespan
                break
            value = min(value, max(guess, makespan))
            if value <= guess * NEAR_GUESS:
                break
        return optimum(candidate, self.mode) / max(value, VALUE_TOLERANCE * unit)

    def lp_makespan(self, candidate: Candidate, guess: float = 1.0) -> float:
        """Returns the optimum of the model at a guess."""
        program = as_program(self.model(candidate, float(guess)), guess)
        if (values := self.solve(program)) is None:
            return np.inf
        return float(program.cost @ values + program.offset)

    @cached_property
    def max_times(self) -> Floats:
        """The largest processing and setup time worth trying at the guess 1.

        It is 1 where the formulation bars longer ones: where a pair of length 1.2 on
        an idle machine does nothing to relieve a busy one.
        """
        longest = np.array([self._longest, self._longest if self.setups else 0.0])
        for kind in np.flatnonzero(longest):
            times = np.array([[[0, np.inf], [0, 0]]] * 2)
            times[kind] += [[1.2, 0], [0.5, 0.7]]
            busy = self.lp_makespan(Candidate(times[:, 1:]))
            if self.lp_makespan(Candidate(times)) >= busy * (1 - VALUE_TOLERANCE):
                longest[kind] = 1.0
        return longest

    def linearised(self, candidate: Candidate, point: Point) -> tuple[Linear, Floats]:
        """Returns the model at the guess 1, and the gradients of its rows at a point.

        The last gradient is the objective's. Zero times are constants.
        """
        if self._takes_dual_numbers and not self.black_box:
            try:
                return self._by_dual_numbers(candidate, point)
            except OutOfTime:
                raise
            except Exception:  # An error that floats meet too comes up again below.
                self._takes_dual_numbers = False
        return self._by_differences(candidate, point)

    def _by_dual_numbers(
        self, candidate: Candidate, point: Point
    ) -> tuple[Linear, Floats]:
        data = candidate.data.tolist()
        units = np.eye(len(data))
        numbers = [DualNumber(v, units[k]) if v else 0.0 for k, v in enumerate(data)]
        model = self.model(candidate, data=np.array(numbers, dtype=object))
        gradients = np.zeros((len(model.rows) + 1, len(data)))
        for k, row in enumerate([*model.rows, model.objective]):
            gradients[k] += _excess(row, point, gradient_of)
        return model, gradients

    def _by_differences(
        self, candidate: Candidate, point: Point
    ) -> tuple[Linear, Floats]:
        def excesses(model: Linear) -> dict[object, float]:
            rows = [*model.rows, model.objective]
            return {row.name: _excess(row, point, float) for row in rows}

        model, data = self.model(candidate), candidate.data
        here = excesses(model)
        gradients = np.zeros((len(here), len(data)))
        for k in np.flatnonzero(data):
            step, shorter = DIFFERENCE_STEP * data[k], data.copy()
            shorter[k] -= step
            below = here | excesses(self.model(candidate.with_data(shorter)))
            gradients[:, k] = [(here[name] - below[name]) / step for name in here]
        return model, gradients


def _excess(row: LPRow, point: Point, part: Callable[[Any], Any]) -> Any:
    """Returns by how much a row exceeds its limit at a point, or the gradient."""
    limit = row.upper if row.upper is not None else row.lower or 0
    terms = (part(a) * point[v] for v, a in row.terms.items() if point.get(v))
    return sum(terms, part(row.constant) - part(limit))
