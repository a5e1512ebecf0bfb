"""From an instance and a formulation to a lower bound."""

from collections.abc import Callable
from typing import Any

from splitmodel._modelling.context import Context, Progress
from splitmodel._modelling.relaxation import Relaxation
from splitmodel._modelling.resolve import resolve_formulation
from splitmodel._problem.instance import Instance, check_instance
from splitmodel._solvers.solver import Solver


def bound(
    instance: Instance,
    formulation: Any,
    *,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    **parameters: Any,
) -> Relaxation:
    """Solves a relaxation, given as a name, a formulation or a model function.

    Out of time, it returns the best proven bound, marked as not converged.
    """
    check_instance(instance)
    context = Context.start(solver, time_limit, progress=progress)
    resolved = resolve_formulation(formulation, parameters)
    resolved.check(
        instance, formulation if isinstance(formulation, str) else repr(resolved)
    )
    return resolved.relax(instance, context)
