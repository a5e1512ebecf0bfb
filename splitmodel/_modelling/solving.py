"""From a formulation's Pyomo model to its bound and its fractional solution."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC

from splitmodel._modelling.baseline import baseline_schedule, check_bound
from splitmodel._modelling.context import Context
from splitmodel._modelling.formulation import (
    DirectFormulation,
    Formulation,
    GuessFormulation,
)
from splitmodel._modelling.relaxation import Relaxation
from splitmodel._modelling.threshold import Probe, search_threshold
from splitmodel._problem.arrays import Floats
from splitmodel._problem.errors import InputError, SolverError
from splitmodel._problem.fractional import Fractional
from splitmodel._problem.instance import Instance
from splitmodel._solvers.compiler import Compiled, compile_model
from splitmodel._solvers.program import Solution


def solve_with_guess(
    formulation: GuessFormulation, instance: Instance, context: Context
) -> Relaxation:
    def probe(guess: float) -> Probe:
        compiled = build(lambda: formulation.model(instance, guess), guess)
        solution = context.solve(compiled.program)
        return Probe(guess, solution.bound, solution.objective, (compiled, solution))

    return search_relaxation(formulation, instance, context, probe)


def search_relaxation(
    formulation: Formulation,
    instance: Instance,
    context: Context,
    probe: Callable[[float], Probe],
) -> Relaxation:
    """Searches the threshold. A probe finds a compiled model and its solution."""
    baseline = baseline_schedule(instance)
    if baseline.makespan == 0:  # Any guess will do, and none is a bound.
        best = probe(1.0)
        solution = read_solution(formulation, instance, best.found, horizon=1.0)
        return Relaxation(0.0, solution, True, 1.0, (best[:3],), best.found)

    last = baseline.makespan * (1 + 1e-5)
    first, jumps = first_guess(instance) or baseline.makespan, _jumps(instance)
    bracket = search_threshold(
        probe, min(first, last), last, jumps, context, repr(formulation)
    )
    check_bound(formulation, bracket.lower, baseline)

    probes = tuple(probe[:3] for probe in bracket.probes)
    if bracket.best is None:
        return Relaxation(bracket.lower, converged=False, probes=probes)

    guess, _, _, found = bracket.best
    solution = read_solution(formulation, instance, found, horizon=bracket.upper)
    return Relaxation(bracket.lower, solution, bracket.converged, guess, probes, found)


def solve_directly(
    formulation: DirectFormulation, instance: Instance, context: Context
) -> Relaxation:
    baseline = baseline_schedule(instance)
    compiled = build(lambda: formulation.model(instance), first_guess(instance))
    found = context.solve(compiled.program)
    check_bound(formulation, found.bound, baseline)
    if found.status == "undecided":
        raise SolverError(f"{context.solver.name} cannot decide {formulation!r}.")

    solution = read_solution(formulation, instance, (compiled, found), found.objective)
    converged = found.objective - found.bound <= 1e-5 * abs(found.objective) + 1e-12
    converged = converged and found.status == "optimal"
    bound = min(max(found.bound, 0.0), baseline.value)
    return Relaxation(bound, solution, converged, _solved=(compiled, found))


def build(make_model: Callable[[], Any], makespan: float) -> Compiled:
    """Builds and compiles a model whose ``makespan``, if any, is about that large."""
    # Arithmetic on barred pairs may warn. What reaches the model is checked.
    with np.errstate(all="ignore"), PauseGC():
        model = make_model()
    variable = getattr(model, "makespan", None)
    if isinstance(variable, pyo.Var) and makespan > 0:
        if model.component("scaling_factor") is None:
            model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.LOCAL)
        model.scaling_factor[variable] = 1 / makespan
    return compile_model(model)


def read_solution(
    formulation: Formulation,
    instance: Instance,
    solved: tuple[Compiled, Solution],
    horizon: float,
) -> Fractional | None:
    """Reads the variable ``x[machine, job]``, if the model has it."""
    compiled, found = solved
    variable = compiled.model.component("x")
    if found.values is None or not isinstance(variable, pyo.Var):
        return None

    x = np.zeros(instance.processing.shape)
    try:
        machine, job = np.array(list(variable.keys())).T
        x[machine, job] = compiled.values(variable, found.values)
    except (IndexError, ValueError):
        raise InputError(
            f"The variable x of {formulation!r} must be indexed [machine, job], by "
            "position. Rename it if it means something else."
        ) from None

    claims = formulation.claims(instance.mode)
    return Fractional(instance, x, horizon, lifted=claims is not None and claims.lifted)


def first_guess(instance: Instance) -> float:
    """Returns the larger of the least mean load and the longest unavoidable piece."""
    size = instance.processing + instance.setup
    piece = size if instance.mode == "nonpreemptive" else instance.setup
    mean = size.min(axis=0).sum() / instance.num_machines
    return float(max(mean * (1 - 2e-10), piece.min(axis=0).max()))


def _jumps(instance: Instance) -> Floats:
    piece = instance.setup[instance.allowed]
    if instance.mode == "nonpreemptive":
        piece = piece + instance.processing[instance.allowed]
    return np.unique(piece)
