"""From a formulation to its bound."""

from dataclasses import replace

import numpy as np

from splitmodel._engine.building import build, first_guess, read_solution
from splitmodel._engine.confirming import confirming
from splitmodel._engine.generation.components import is_generated
from splitmodel._engine.generation.generation import Generation
from splitmodel._engine.probing import Prober
from splitmodel._engine.relaxation import Relaxation
from splitmodel._engine.shortlist import shortlist
from splitmodel._engine.statement import Statement
from splitmodel._engine.threshold import MOST_MARGIN, search_threshold
from splitmodel._problem import Floats, Instance, baseline_schedule, check_bound
from splitmodel._solvers import Context
from splitmodel._support import SolverError

CONVERGED = 1e-5  # The relative distance of a solution from its proven bound.
NEGLIGIBLE = 1e-12  # As a share of a schedule's value.


def solve_directly(
    statement: Statement, instance: Instance, context: Context
) -> Relaxation:
    baseline = baseline_schedule(instance)
    context = confirming(context, baseline)
    compiled = build(lambda: statement.model(instance), first_guess(instance))
    if is_generated(compiled.model):
        compiled, found = Generation(context, statement.name).solve(compiled)
    else:
        found = context.solve(compiled.program)
    check_bound(statement.name, found.bound, baseline)
    if found.status == "undecided":
        raise SolverError(f"{context.solver.name} cannot decide {statement.name}.")

    solution = read_solution(statement, instance, (compiled, found), found.objective)
    precision = CONVERGED * abs(found.objective) + NEGLIGIBLE * baseline.value
    converged = found.status == "optimal" and found.objective - found.bound <= precision
    bound = min(max(found.bound, 0.0), baseline.value)
    relaxation = Relaxation(bound, solution, converged, _solved=(compiled, found))
    if found.objective < -NEGLIGIBLE * baseline.value:
        note = (
            f"{statement.name} has a solution of value {found.objective:.7g}. The "
            "bound is raised to 0, which is not the relaxation's value."
        )
        value = found.bound, found.objective
        return replace(relaxation, converged=False, notes=[note], _value=value)
    return relaxation


def solve_with_guess(
    statement: Statement, instance: Instance, context: Context
) -> Relaxation:
    probe = Prober(statement, instance, context)
    start = _solve_on_shortlist(statement, instance, context)
    if start is not None and start.solution is not None:
        probe.in_use = list(map(tuple, np.argwhere(start.solution.x).tolist()))
    return _search(statement, instance, context, probe, start.guess if start else None)


def _solve_on_shortlist(
    statement: Statement, instance: Instance, context: Context
) -> Relaxation | None:
    """Solves a large instance on its likely pairs, which gives no valid bound."""
    if (pairs := shortlist(instance, first_guess(instance), context)) is None:
        return None

    thin = instance.replace(processing=np.where(pairs, instance.processing, np.inf))
    quiet = replace(context, progress=None, notes=[])
    probe = Prober(statement, thin, quiet, generates=False)
    try:
        return _search(statement, thin, quiet, probe)
    except Exception:  # A user's model need not cope with pairs that we barred.
        return None


def _search(
    statement: Statement,
    instance: Instance,
    context: Context,
    probe: Prober,
    first: float | None = None,
) -> Relaxation:
    """Searches the threshold. A probe finds a compiled model and its solution."""
    baseline = baseline_schedule(instance)
    if baseline.makespan == 0 and (best := probe(1.0)):  # No guess is a bound.
        solution = read_solution(statement, instance, best.found, horizon=1.0)
        return Relaxation(0.0, solution, True, 1.0, (best[:3],), best.found)

    last = baseline.makespan * (1 + CONVERGED)
    first = first or first_guess(instance) or baseline.makespan
    jumps = np.union1d(_jumps(instance), statement.jumps(instance))
    bracket = search_threshold(
        probe, min(first, last), last, jumps, context, statement.name
    )
    check_bound(statement.name, bracket.lower, baseline)

    probes = tuple(probe[:3] for probe in bracket.probes)
    if bracket.best is None:
        return Relaxation(bracket.lower, converged=False, probes=probes)

    guess, found = bracket.best.guess, bracket.best.found
    approximate = any(probe.margin > MOST_MARGIN for probe in bracket.probes)
    closed = bracket.lower >= bracket.upper * (1 - 4 * MOST_MARGIN)
    converged = bracket.converged and (closed or not approximate)
    solution = read_solution(statement, instance, found, horizon=bracket.upper)
    return Relaxation(bracket.lower, solution, converged, guess, probes, found)


def _jumps(instance: Instance) -> Floats:
    piece = instance.setup[instance.allowed]
    if instance.mode == "nonpreemptive":
        piece = piece + instance.processing[instance.allowed]
    return np.unique(piece)
