"""Telling before a run whether its result can be drawn."""

import math

from splitmodel._language import Chain, Method, Scoped
from splitmodel._methods.auto.choice import choices
from splitmodel._methods.auto.run import Auto
from splitmodel._problem import Fractional, Instance


def may_round(method: Method, instance: Instance) -> bool:
    """Whether a run of the method can leave a fractional solution in its result."""
    if isinstance(method, Scoped):
        return may_round(method.method, instance)
    if isinstance(method, Auto):
        best = next(choices(instance, math.inf), None)
        return best is not None and may_round(best[1], instance)
    if isinstance(method, Chain):
        return any(step.gives is Fractional for step in method.steps)
    return not type(method).__module__.startswith("splitmodel.")
