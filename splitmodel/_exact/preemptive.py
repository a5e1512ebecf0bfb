"""Preemptive mode: a bound from the model of intervals, and a schedule from its answer.

Without setups and lots, each interval has a timetable, and the two meet. Otherwise a
second MILP finds the best schedule with the pieces of that answer, which may be dearer.
"""

import numpy as np
import pyomo.core as pyo

from splitmodel._engine.building import build
from splitmodel._exact.completion import CompletionModel
from splitmodel._exact.intervals import add_intervals
from splitmodel._exact.lots import with_lots
from splitmodel._exact.milp import (
    first_schedule,
    meets_simple_bound,
    polish,
    solve_milp,
)
from splitmodel._exact.sequence import sequence_model, terms
from splitmodel._exact.timing import Pieces, Slot
from splitmodel._problem import (
    NEGLIGIBLE,
    SEQUENCE_SPANS,
    Floats,
    Fractional,
    Instance,
    Result,
    Schedule,
    batches,
)
from splitmodel._solvers import Context, Solution
from splitmodel.rounding import Decompose

BOUND_SHARE = 0.8  # Of the time, for the first MILP.


def exact_preemptive(
    instance: Instance, context: Context, start: Schedule | None = None
) -> Result:
    """Encloses the optimum, and says so if it is not met."""
    if meets_simple_bound(best := first_schedule(instance, start)):
        return Result(best, best.value, 1.0)

    compiled = build(lambda: _model(instance, best.value), 0)
    model = compiled.model
    pairs, shares = np.array(list(model.pairs)).T, compiled.columns(model.x.values())
    program = with_lots(compiled.program, instance, *pairs, shares)

    def rebuild(point: Floats) -> Schedule:
        compiled.load(Solution("optimal", point[: len(compiled.variables)]))
        if _decomposes(instance):
            return _timetable(instance, _work(model, instance))
        return _best_with(_pieces(model, instance), best, context)

    share = 1 if _decomposes(instance) else BOUND_SHARE
    part = context.within(share * context.deadline.remaining)
    result = solve_milp(program, rebuild, best, SEQUENCE_SPANS, part)
    if result.status != "optimal" and not (
        part.deadline.expired or _decomposes(instance)
    ):
        context.note(
            "In preemptive mode with setups or lots, exact's bound is that of a "
            "relaxation. Here no schedule was found that meets it."
        )
    return result


def preemptive_size(instance: Instance) -> int:
    """Returns about how many constraints the first model has."""
    groups, n = len(terms(instance)), instance.num_jobs
    intervals = groups + len(np.unique(instance.release))
    per_pair = 3 * groups + intervals * (8 + n if instance.has_setups else 2)
    return int(groups**3 / 3 + intervals**3 + per_pair * instance.allowed.sum())


def _decomposes(instance: Instance) -> bool:
    return not (instance.has_setups or instance.has_lots)


def _model(instance: Instance, known: float) -> pyo.ConcreteModel:
    groups = [term.jobs for term in terms(instance)]
    model = sequence_model(instance, known, groups)
    add_intervals(model, instance, groups)
    return model


def _work(model: pyo.ConcreteModel, instance: Instance) -> Floats:
    """Returns shares [interval, machine, job]. Jobs that cost nothing may come last."""
    work = np.zeros((len(model.intervals) + 1, *instance.allowed.shape))
    for (i, j, k), share in model.work.items():
        work[k, i, j] = share.value
    for (i, j), share in model.x.items():
        work[-1, i, j] = share.value - work[:, i, j].sum()
    work[work <= NEGLIGIBLE] = 0
    return work / work.sum(axis=(0, 1))


def _timetable(instance: Instance, work: Floats) -> Schedule:
    slots, grid = work.reshape(-1, instance.num_jobs), np.arange(len(work) + 1.0)
    return Decompose().apply(Fractional(instance, slots, grid=grid))


def _pieces(model: pyo.ConcreteModel, instance: Instance) -> Pieces:
    """Returns a piece for each job that works in an interval, or may set up there."""
    wanted, batch = _work(model, instance) > 0, batches(instance)
    if instance.has_families and instance.has_releases:
        for (i, b, k), spent in model.spent.items():
            wanted[k, i] |= (spent.value > NEGLIGIBLE) & (batch == b)
    found = np.argwhere(wanted).tolist()
    return {Slot(i, k, j): instance.release[i, j] for k, i, j in found}


def _best_with(pieces: Pieces, known: Schedule, context: Context) -> Schedule:
    model = CompletionModel(known.instance, known.value, pieces)
    program = model.program()
    point = context.solve(program).values
    return known if point is None else model.schedule(polish(program, point, context))
