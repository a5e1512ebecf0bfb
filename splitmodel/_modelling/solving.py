"""From a formulation's Pyomo model to its bound and its fractional solution."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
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
from splitmodel._modelling.generation.components import is_generated
from splitmodel._modelling.generation.generation import Generation
from splitmodel._modelling.intervals import IntervalModel
from splitmodel._modelling.relaxation import Relaxation
from splitmodel._modelling.shortlist import shortlist
from splitmodel._modelling.threshold import Probe, search_threshold
from splitmodel._problem.arrays import Floats
from splitmodel._problem.errors import InputError, SolverError
from splitmodel._problem.fractional import Fractional
from splitmodel._problem.instance import Instance
from splitmodel._solvers.compiler import Compiled, compile_model
from splitmodel._solvers.program import Solution
from splitmodel._solvers.sifting import is_wide


def solve_with_guess(
    formulation: GuessFormulation, instance: Instance, context: Context
) -> Relaxation:
    rehearsal = _rehearse(formulation, instance, context)
    probe = _Prober(formulation, instance, context)
    if rehearsal.solution is not None:
        probe.in_use = list(map(tuple, np.argwhere(rehearsal.solution.x).tolist()))
    return search_relaxation(formulation, instance, context, probe, rehearsal.guess)


def _rehearse(
    formulation: GuessFormulation, instance: Instance, context: Context
) -> Relaxation:
    """Solves a large instance on a shortlist of pairs, which gives no valid bound."""
    nothing = Relaxation(0.0)
    if (pairs := shortlist(instance, first_guess(instance), context)) is None:
        return nothing

    thin = instance.replace(processing=np.where(pairs, instance.processing, np.inf))
    quiet = replace(context, progress=None)
    try:
        return search_relaxation(
            formulation, thin, quiet, _Prober(formulation, thin, quiet, rehearsing=True)
        )
    except Exception:  # A user's model need not cope with pairs that we barred.
        return nothing


@dataclass
class _Prober:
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
            self.in_use = _pairs_in_use(compiled, solution.values)
        return Probe(guess, solution.bound, solution.objective, (compiled, solution))


def _pairs_in_use(compiled: Compiled, point: Floats) -> dict[Any, float]:
    """Returns the nonzero entries of the model's variable ``x``."""
    x = compiled.model.component("x")
    used = np.flatnonzero(point).tolist()
    members = ((compiled.variables[k], point[k]) for k in used)
    return {v.index(): value for v, value in members if v.parent_component() is x}


def search_relaxation(
    formulation: GuessFormulation,
    instance: Instance,
    context: Context,
    probe: Callable[[float], Probe],
    first: float | None = None,
) -> Relaxation:
    """Searches the threshold. A probe finds a compiled model and its solution."""
    baseline = baseline_schedule(instance)
    if baseline.makespan == 0:  # Any guess will do, and none is a bound.
        best = probe(1.0)
        solution = read_solution(formulation, instance, best.found, horizon=1.0)
        return Relaxation(0.0, solution, True, 1.0, (best[:3],), best.found)

    last = baseline.makespan * (1 + 1e-5)
    first, jumps = (
        first or first_guess(instance) or baseline.makespan,
        np.union1d(_jumps(instance), formulation.jumps(instance)),
    )
    bracket = search_threshold(
        probe, min(first, last), last, jumps, context, repr(formulation)
    )
    check_bound(formulation, bracket.lower, baseline)

    probes = tuple(probe[:3] for probe in bracket.probes)
    if bracket.best is None:
        return Relaxation(bracket.lower, converged=False, probes=probes)

    guess, found = bracket.best.guess, bracket.best.found
    converged = bracket.converged and not any(probe.margin for probe in bracket.probes)
    solution = read_solution(formulation, instance, found, horizon=bracket.upper)
    return Relaxation(bracket.lower, solution, converged, guess, probes, found)


def solve_directly(
    formulation: DirectFormulation, instance: Instance, context: Context
) -> Relaxation:
    baseline = baseline_schedule(instance)
    compiled = build(lambda: formulation.model(instance), first_guess(instance))
    if is_generated(compiled.model):
        compiled, found = Generation(context, repr(formulation)).solve(compiled)
    else:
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
    """Reads ``x[machine, job]`` if the model has it, or an interval model's ``y``."""
    compiled, found = solved
    if isinstance(compiled.model, IntervalModel):
        return compiled.model.fractional(instance, compiled, found)

    variable = compiled.model.component("x")
    if found.values is None or not isinstance(variable, pyo.Var):
        return None

    x = np.zeros(instance.processing.shape)
    try:
        for (machine, job), share in _pairs_in_use(compiled, found.values).items():
            x[machine, job] = share
    except (IndexError, TypeError, ValueError):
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
