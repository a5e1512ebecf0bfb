"""The ratio that a search maximises: of a relaxation, a method or a mode.

A ratio only steers the search. What that reports is measured and certified afresh.
"""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from splitmodel._gaps.certificates.evaluation import Inexact, evaluate
from splitmodel._gaps.certificates.floats import as_program
from splitmodel._gaps.certificates.naming import name_of, solved_as_stated
from splitmodel._gaps.gap import gap, value_at_most
from splitmodel._gaps.search.annealing.optima import members, optimum, set_costs
from splitmodel._gaps.search.subject import Subject
from splitmodel._language import Formulation, GuessFormulation, Method
from splitmodel._problem import Floats, Instance, verify
from splitmodel._problem.objectives import Makespan
from splitmodel._solvers import Context, Deadline, Program
from splitmodel._solvers.highs import Highs
from splitmodel._support import VerificationError

UNBOUNDED = 1e9  # Stands for the ratio of a positive value to 0.
TOLERANCE = 1e-6  # The relative precision of a relaxation's value.
SUSPECT = 1e-4  # A value that far above the optimum is measured with all checks.
ZERO = 1e-9  # A smaller value counts as 0.
AUDIT_EVERY = 25  # So often a relaxation is solved in full, whatever the bounds say.
MAX_SET_MACHINES = 10  # Up to so many, the load of each set of machines is a bound.


class Ratio(Protocol):
    def __call__(self, instance: Instance, to_beat: float, deadline: Deadline) -> float:
        """Returns the ratio, or any number below ``to_beat`` if it is below that."""


def ratio_of(subject: Subject) -> Ratio:
    """Returns a new ratio, which knows nothing yet of its subject."""
    if subject.formulation is not None:
        return RelaxationRatio(subject.formulation)
    if subject.method is not None:
        return MethodRatio(subject.method)
    return ModeRatio(str(subject.against))


@dataclass
class ModeRatio:
    """The optimum ÷ the optimum in a looser mode."""

    mode: str

    def __call__(self, instance: Instance, to_beat: float, deadline: Deadline) -> float:
        best, looser = optimum(instance, deadline)[0], instance.replace(mode=self.mode)
        if best < to_beat * _simple_bounds(looser).max():
            return 0.0
        return _quotient(best, optimum(looser, deadline)[1])


@dataclass
class MethodRatio:
    """A method's value ÷ the optimum. Each schedule with a new record is verified."""

    method: Method
    record: float = 0.0

    def __call__(self, instance: Instance, to_beat: float, deadline: Deadline) -> float:
        result = self.method.run(instance, Context(deadline=deadline))
        schedule = replace(result.schedule, instance=instance)
        found = _quotient(schedule.value, optimum(instance, deadline)[1])
        if found > self.record or found < 1 - TOLERANCE:
            self.record = max(self.record, found)
            for violation in verify(instance, schedule):
                raise VerificationError(
                    f"The method gave an infeasible schedule. {violation}"
                )
        return found


class RelaxationRatio:
    """The optimum ÷ a relaxation's value.

    Most relaxations of the makespan are at least as strong as some simple bounds, and
    these rule out most instances without an LP. A bound serves until the relaxation's
    value is seen below it.
    """

    def __init__(self, formulation: Formulation) -> None:
        self.formulation = formulation
        self._calls, self._trusted = 0, np.full(2, True)  # For each simple bound.
        self._highs = Highs({"presolve": "off"})
        self._by_sets = name_of(formulation) == "completion-clp"
        self._by_rows = solved_as_stated(formulation)

    def __call__(self, instance: Instance, to_beat: float, deadline: Deadline) -> float:
        (best, feasible), bounds = optimum(instance, deadline), _simple_bounds(instance)
        audit, self._calls = self._calls % AUDIT_EVERY == 0, self._calls + 1
        least = 0.0 if audit else bounds[self._trusted].max(initial=0)
        most = best / max(to_beat, 1) * (1 + TOLERANCE)
        if to_beat > 1 and least > most:
            return 0.0

        value = self._quick_value(instance, least, most if to_beat > 1 else np.inf)
        if value is None:
            context = Context(deadline=deadline)
            value = value_at_most(self.formulation.relax(instance, context))
        if feasible * (1 + SUSPECT) + ZERO < value < np.inf:
            gap(
                instance, self.formulation, time_limit=deadline.remaining
            )  # It refutes.
        self._trusted &= bounds <= value * (1 + TOLERANCE)
        return _quotient(best, value)

    def _quick_value(
        self, instance: Instance, least: float, most: float
    ) -> float | None:
        """Returns the value if an LP or two tell it. Above ``most`` it is infinite."""
        if self._by_sets and (costs := set_costs(instance)) is not None:
            return self._configuration_lp(costs, instance.num_jobs)
        try:
            if self._by_rows and not isinstance(self.formulation, GuessFormulation):
                return self._model_value(instance, 1.0)
            if self._by_rows and least > 0:
                if self._model_value(instance, least) <= least * (1 + ZERO):
                    return least
                if most < np.inf and self._model_value(instance, most) > most:
                    return np.inf
        except Inexact:  # The model is not linear, or generates its columns or cuts.
            self._by_rows = False
        return None

    def _model_value(self, instance: Instance, guess: float) -> float:
        model = evaluate(self.formulation, instance, float(guess))
        return self._minimum(as_program(model, guess))

    def _minimum(self, program: Program) -> float:
        values = self._highs.solve(program, Deadline(), None, None).values
        return (
            np.inf if values is None else float(program.cost @ values + program.offset)
        )

    def _configuration_lp(self, costs: Floats, jobs: int) -> float:
        """Solves ``completion-clp`` with all its columns, which spares the pricing."""
        machine, sets = np.nonzero(costs < np.inf)
        matrix = np.vstack([np.eye(len(costs))[machine].T, members(jobs)[sets].T])
        ones = np.ones(len(matrix))
        program = Program(
            matrix=matrix,
            cost=costs[machine, sets],
            row_lower=ones,
            row_upper=ones,
            lower=np.zeros(len(sets)),
            upper=np.ones(len(sets)),
        )
        return self._minimum(program)


def _simple_bounds(instance: Instance) -> Floats:
    """Returns the longest job, and the largest mean load that machines must bear."""
    few = instance.num_machines <= MAX_SET_MACHINES
    if not (few and isinstance(instance.objective, Makespan)):
        return np.zeros(2)
    sets = members(instance.num_machines)[1:]
    confined = (1 - sets) @ instance.allowed == 0
    size = instance.processing.min(axis=0)
    longest = 0 if instance.mode == "split" else size.max()
    return np.array([longest, (confined @ size / sets.sum(axis=1)).max()])


def _quotient(value: float, base: float) -> float:
    if base > ZERO:
        return min(float(value / base), UNBOUNDED)
    return UNBOUNDED if value > TOLERANCE else 0.0  # Any other instance says more.
