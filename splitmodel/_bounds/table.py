"""All bounds, each with its scope. Its function's docstring says why it holds."""

import math
from collections.abc import Callable
from typing import NamedTuple

from splitmodel._bounds.completion.ascent import relaxed_completion
from splitmodel._bounds.makespan import refuted_makespan
from splitmodel._bounds.prices import Prices
from splitmodel._bounds.simple import Known, each_job, each_job_alone, mean_load
from splitmodel._bounds.splitting import completion_bound
from splitmodel._language import Scope
from splitmodel._problem import Instance, round_up
from splitmodel._solvers import Deadline


class Quick(NamedTuple):
    """A bound that takes about as long as sorting the data."""

    function: Callable[[Instance], float]
    scope: Scope | None  # None stands for every instance and objective.


class Slow(NamedTuple):
    """A bound that is worth time of its own. It holds if the deadline cuts it short."""

    function: Callable[[Instance, Known], float]
    scope: Scope | None


BOUNDS = (
    Quick(each_job, None),
    Quick(mean_load, Scope(objectives="makespan")),
    Quick(completion_bound, Scope(objectives="weighted-completion")),
    Slow(each_job_alone, None),
    Slow(refuted_makespan, Scope(objectives="makespan")),
    Slow(relaxed_completion, Scope(objectives="weighted-completion")),
)


def quick_bound(instance: Instance) -> float:
    """Returns the best of the quick bounds that apply."""
    rows = (row for row in _supporting(instance) if isinstance(row, Quick))
    return max(row.function(instance) for row in rows)


def lower_bound(
    instance: Instance,
    deadline: Deadline,
    upper: float = math.inf,
    prices: Prices | None = None,
) -> float:
    """Returns the best of the slow bounds that apply.

    The value of a schedule, ``upper``, and ``prices`` made for it may save time.
    """
    lower = 0.0
    for row in _supporting(instance):
        if isinstance(row, Slow):
            known = Known(lower, upper, prices, deadline)
            lower = max(lower, row.function(instance, known))
    return round_up(instance, lower)


def _supporting(instance: Instance) -> list[Quick | Slow]:
    return [row for row in BOUNDS if row.scope is None or row.scope.supports(instance)]
