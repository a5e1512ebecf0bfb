"""The Pyomo model that formulations start from."""

import pyomo.core as pyo


class Model(pyo.ConcreteModel):
    """A ``ConcreteModel`` in which a constraint may be called ``load``.

    Pyomo reserves that name for a method that fills abstract models with data.
    """

    _Block_reserved_words = pyo.ConcreteModel._Block_reserved_words - {"load"}
