"""Solving a formulation at one guess after another."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.errors import InvalidConstraintError

from splitmodel._engine.building import build, pairs_in_use
from splitmodel._engine.confirming import confirming
from splitmodel._engine.generation.components import is_generated
from splitmodel._engine.generation.generation import Generation
from splitmodel._engine.pyomo_log import without_log
from splitmodel._engine.statement import Statement
from splitmodel._engine.threshold import Probe
from splitmodel._problem import Instance, baseline_schedule
from splitmodel._solvers import Context
from splitmodel._solvers.sifting import is_wide
from splitmodel._support import InputError


@dataclass
class Prober:
    """Solves the model of each guess, starting from the pairs last in use."""

    statement: Statement
    instance: Instance
    context: Context
    generates: bool = True  # Otherwise a model with columns or cuts ends the search.
    in_use: Collection[Any] = ()

    @cached_property
    def _generation(self) -> Generation:
        return Generation(self._careful, self.statement.name)

    @cached_property
    def _careful(self) -> Context:
        return confirming(self.context, baseline_schedule(self.instance))

    def _model(self, guess: float) -> Any:
        """Builds the model, whose objective must be the makespan or say nothing."""
        model = self.statement.model(self.instance, float(guess))
        if not isinstance(model, pyo.Block):
            return model  # The compiler says what is wrong.

        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if not objectives:
            model.add_component("_feasibility", pyo.Objective(expr=0))
        for objective in objectives:
            if pyo.is_fixed(objective.expr):
                objective.expr, objective.sense = 0, pyo.minimize
            elif objective.is_minimizing() and not objective.expr.is_variable_type():
                raise InputError(
                    f"The objective of {self.statement.name} must be the "
                    "variable makespan alone, or a constant if only feasibility counts."
                )
        return model

    def __call__(self, guess: float) -> Probe | None:
        try:
            with without_log(lambda message: "trivial Boolean" in message):
                compiled = build(lambda: self._model(guess), guess)
        except InvalidConstraintError as error:
            if "(False)" in str(error):  # Such as 0 == 1, for a job without a machine.
                return Probe(guess, np.inf, np.inf)
            raise InputError(
                f"{self.statement.name} has a constraint that is no inequality, as "
                "on a machine without jobs. Return Constraint.Skip for it, or write "
                f"the sum with machine_load. Pyomo says: {' '.join(str(error).split())}"
            ) from error

        if is_generated(compiled.model):
            return self._generation.probe(compiled, guess) if self.generates else None

        start = None
        if self.in_use and is_wide(compiled.program):
            x = compiled.model.x
            used = compiled.columns(x[pair] for pair in self.in_use if pair in x)
            start = np.isin(np.arange(len(compiled.variables)), used).astype(float)

        context = self._careful if compiled.program.is_mip else self.context
        solution = context.solve(compiled.program, start)
        if solution.values is not None and is_wide(compiled.program):
            self.in_use = pairs_in_use(compiled, solution.values)
        return Probe(guess, solution.bound, solution.objective, (compiled, solution))
