"""The lower bound that lots add to those of the instance without them."""

from splitmodel._bounds.simple import ROUNDING
from splitmodel._language import Scope
from splitmodel._problem import ANY_COMPLETION, Instance
from splitmodel._problem.lots import earliest_with_lots
from splitmodel._support import InputError

SCOPE = Scope(objectives=ANY_COMPLETION, lots=True)


def largest_pieces(instance: Instance) -> float:
    """However a job is cut, one machine has a certain share of it, and must do that."""
    if not (instance.has_lots and SCOPE.supports(instance)):
        return 0.0
    try:
        times = earliest_with_lots(instance) * (1 - ROUNDING)
        return instance.objective.value(instance, times)
    except InputError:  # A user's cost may be negative at times that no schedule has.
        return 0.0
