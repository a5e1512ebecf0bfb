"""The Pyomo model that formulations start from."""

import pyomo.core as pyo

from splitmodel._problem import Fractional, Instance
from splitmodel._solvers import Solution
from splitmodel._solvers.compiler import Compiled


class Model(pyo.ConcreteModel):
    """A ``ConcreteModel`` in which a constraint may be called ``load``.

    Pyomo reserves that name for a method that fills abstract models with data.
    """

    _Block_reserved_words = pyo.ConcreteModel._Block_reserved_words - {"load"}


class SelfReading(Model):
    """A model whose fractional solution is not simply its variable ``x``."""

    def fractional(
        self, instance: Instance, compiled: Compiled, found: Solution
    ) -> Fractional | None:
        raise NotImplementedError
