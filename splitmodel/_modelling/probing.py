"""Solving a formulation at one guess after another."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from splitmodel._modelling.building import build, pairs_in_use
from splitmodel._modelling.context import Context
from splitmodel._modelling.formulation import (
    GuessFormulation,
)
from splitmodel._modelling.generation.components import is_generated
from splitmodel._modelling.generation.generation import Generation
from splitmodel._modelling.threshold import Probe
from splitmodel._problem.instance import Instance
from splitmodel._solvers.sifting import is_wide


@dataclass
class Prober:
    """Solves the model of each guess, starting from the pairs last in use."""

    formulation: GuessFormulation
    instance: Instance
    context: Context
    rehearsing: bool = False
    in_use: Collection[Any] = ()

    @cached_property
    def _generation(self) -> Generation:
        return Generation(self.context, repr(self.formulation))

    def __call__(self, guess: float) -> Probe:
        compiled = build(lambda: self.formulation.model(self.instance, guess), guess)
        if is_generated(compiled.model):
            if self.rehearsing:
                raise NotImplementedError("Generation keeps its own models small.")
            return self._generation.probe(compiled, guess)

        start = None
        if self.in_use and is_wide(compiled.program):
            x = compiled.model.x
            used = compiled.columns(x[pair] for pair in self.in_use if pair in x)
            start = np.isin(np.arange(len(compiled.variables)), used).astype(float)

        solution = self.context.solve(compiled.program, start)
        if solution.values is not None and is_wide(compiled.program):
            self.in_use = pairs_in_use(compiled, solution.values)
        return Probe(guess, solution.bound, solution.objective, (compiled, solution))
