"""From an instance and a formulation to a lower bound."""

from collections.abc import Callable
from dataclasses import replace

from splitmodel._engine.relaxation import Relaxation
from splitmodel._language import (
    Formulation,
    FormulationLike,
    Parameter,
    is_built_in,
    resolve_formulation,
    rests_on,
)
from splitmodel._methods.refutation import try_to_refute
from splitmodel._problem import Instance, check_instance
from splitmodel._solvers import Context, Progress, Solver


def bound(
    instance: Instance,
    formulation: FormulationLike,
    *,
    solver: str | Solver = "highs",
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    **parameters: Parameter,
) -> Relaxation:
    """Solves a relaxation. A user's own is then tried against quick schedules.

    Parameters
    ----------
    instance, formulation
        A formulation is a name, an object or a model function.
    solver, time_limit, progress, parameters
        As for ``solve``.

    Returns
    -------
    Relaxation
        Out of time, it has the best proven bound, and has not converged.

    Raises
    ------
    InputError, SolverError, VerificationError
        If the formulation does not fit; the solver fails; a schedule refutes the bound.

    Examples
    --------
    >>> round(sm.bound(sm.Instance([[4], [4]], setup=1), "lst").lower_bound, 6)
    2.5
    """
    check_instance(instance)
    context = Context.start(solver, time_limit, progress=progress)
    resolved = resolve_formulation(formulation, parameters)
    relaxation = relaxed(instance, resolved, context, name_for(formulation, resolved))
    if not is_built_in(resolved):
        try_to_refute(repr(resolved), relaxation.lower_bound, instance, context)
    return relaxation


def relaxed(
    instance: Instance, formulation: Formulation, context: Context, name: str
) -> Relaxation:
    """Solves a relaxation, and settles the value of a lift or of a user's own."""
    formulation.check(instance, name)
    relaxation = replace(formulation.relax(instance, context), instance=instance)
    if formulation._needs_settling:
        relaxation = formulation._settled(instance, relaxation, context)
    if is_built_in(formulation):
        return relaxation
    notes = [rests_on(formulation), *relaxation.notes, *context.notes]
    return replace(relaxation, notes=notes)


def name_for(given: object, resolved: Formulation) -> str:
    return given if isinstance(given, str) else repr(resolved)
