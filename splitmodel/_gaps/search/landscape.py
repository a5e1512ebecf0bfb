"""A formulation as the search sees it: rows, their gradients, and quick gaps."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from splitmodel._gaps.certificates.configuration_models import (
    all_supports,
    configuration_model,
)
from splitmodel._gaps.certificates.evaluation import (
    Generated,
    Linear,
    Recast,
    Row,
    evaluate,
)
from splitmodel._gaps.certificates.floats import as_program
from splitmodel._gaps.certificates.naming import configuration_kind, solved_as_stated
from splitmodel._gaps.search.candidate import Candidate
from splitmodel._gaps.search.schedules import optimum
from splitmodel._gaps.search.sloped import Sloped, slope_of
from splitmodel._language import GuessFormulation
from splitmodel._problem import Floats
from splitmodel._solvers import Context, Deadline, Program
from splitmodel._solvers.highs import Highs
from splitmodel._support import SolverError

Point = Mapping[str, float]


class OutOfTime(Exception):
    """The landscape's deadline has passed."""


class Landscape:
    """Evaluates candidates quickly, by HiGHS without the usual guards.

    That only steers the search. What it reports is measured and certified afresh.
    """

    def __init__(self, formulation: Any, mode: str, machines: int) -> None:
        self.formulation, self.mode = formulation, mode
        self.setups = mode == "split" and formulation.scope.setups
        self.deadline = Deadline()
        self._kind = configuration_kind(formulation)
        self._longest = 4.0 * machines
        self._highs = Highs({"presolve": "off", "simplex_scale_strategy": 0})
        self.opaque = not (self._kind or solved_as_stated(formulation))
        self._traceable = True

    def model(self, candidate: Candidate, guess: float = 1.0) -> Linear:
        return self._model(candidate, candidate.data, guess)

    def _model(self, candidate: Candidate, data: Any, guess: float) -> Linear:
        if self.deadline.expired:
            raise OutOfTime
        if self._kind:
            pairs = [(i, j) for i, j in np.transpose(candidate.pairs).tolist()]
            p, s = (
                dict(zip(pairs, t, strict=True)) for t in data.reshape(2, -1).tolist()
            )
            given = self._kind, p, s, guess, self.mode == "nonpreemptive"
            return configuration_model(*given, all_supports(*given))

        instance = candidate.instance(self.mode)
        if data.dtype == object:
            p, s = candidate.with_data(data).times
            instance = Recast(instance, float, processing=p, setup=s)
        if not self.opaque:
            try:
                return evaluate(self.formulation, instance, guess)
            except Generated:
                self.opaque = True

        # Without rows to read, the relaxation's value stands for the whole model.
        try:
            value = self.formulation.relax(instance, Context()).lower_bound
        except SolverError:
            value = 1e6
        return Linear(Row("objective", {}, constant=value), bounds={"none": (0, 0)})

    def solve(self, program: Program) -> Floats | None:
        if not (len(program.cost) and (abs(program.matrix.data) < 1e10).all()):
            return None
        return self._highs.solve(program, Deadline(), None, None).values

    def gap(self, candidate: Candidate, unit: float = 1.0) -> float:
        """Estimates the gap from below, best if the relaxation's value is ``unit``."""
        value = np.inf
        for guess in unit * np.array([1 + 1e-8, 1.0002, 1.01, 1.1]):
            top = self.top_load(candidate, guess)
            if self.opaque or not isinstance(self.formulation, GuessFormulation):
                value = top
                break
            value = min(value, max(guess, top))
            if value <= guess * 1.0002:
                break
        return optimum(candidate, self.mode) / max(value, 1e-6 * unit)

    def top_load(self, candidate: Candidate, guess: float = 1.0) -> float:
        program = as_program(self.model(candidate, float(guess)), guess)
        values = self.solve(program)
        if values is None:
            return np.inf
        return float(program.cost @ values + program.offset)

    @cached_property
    def ceilings(self) -> Floats:
        """The largest processing and setup time worth trying at the guess 1.

        It is 1 where the formulation bars longer ones: where a pair of length 1.2 on
        an idle machine does nothing to relieve a busy one.
        """
        ceilings = np.array([self._longest, self._longest * self.setups])
        for kind in np.flatnonzero(ceilings):
            times = np.array([[[0, np.inf], [0, 0]]] * 2)
            times[kind] += [[1.2, 0], [0.5, 0.7]]
            busy = self.top_load(Candidate(times[:, 1:]))
            if self.top_load(Candidate(times)) >= busy * (1 - 1e-6):
                ceilings[kind] = 1.0
        return ceilings

    def linearised(self, candidate: Candidate, point: Point) -> tuple[Linear, Floats]:
        """Returns the model at the guess 1, and the gradients of its rows at a point.

        The last gradient is the objective's. Zero times are constants.
        """
        if self._traceable and not self.opaque:
            try:
                model = self._traced(candidate)
            except OutOfTime:
                raise
            except Exception:  # An error that floats meet too comes up again below.
                self._traceable = False
            else:
                rows = [*model.rows, model.objective]
                slopes = np.zeros((len(rows), len(candidate.data)))
                for slope, row in zip(slopes, rows, strict=True):
                    slope += _excess(row, point, slope_of)
                return model, slopes
        return self._differenced(candidate, point)

    def _traced(self, candidate: Candidate) -> Linear:
        data = candidate.data.tolist()
        units = np.eye(len(data))
        numbers = [Sloped(v, units[k]) if v else 0.0 for k, v in enumerate(data)]
        return self._model(candidate, np.array(numbers, dtype=object), 1.0)

    def _differenced(self, candidate: Candidate, point: Point) -> tuple[Linear, Floats]:
        def excesses(model: Linear) -> dict[object, float]:
            rows = [*model.rows, model.objective]
            return {row.name: _excess(row, point, float) for row in rows}

        model, data = self.model(candidate), candidate.data
        here = excesses(model)
        slopes = np.zeros((len(here), len(data)))
        for k in np.flatnonzero(data):
            step = 1e-4 * data[k] * (np.arange(len(data)) == k)
            below = here | excesses(self.model(candidate.with_data(data - step)))
            slopes[:, k] = [(here[name] - below[name]) / step[k] for name in here]
        return model, slopes


def _excess(row: Row, point: Point, part: Any) -> Any:
    """Returns by how much a row exceeds its limit at a point, or the slope of that."""
    limit = row.upper if row.upper is not None else row.lower or 0
    terms = (part(a) * point[v] for v, a in row.terms.items() if point.get(v))
    return sum(terms, part(row.constant) - part(limit))
