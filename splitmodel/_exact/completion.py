"""The optimum in split or nonpreemptive mode, by the MILP over sequences."""

import numpy as np
import pyomo.core as pyo

from splitmodel._engine.building import build
from splitmodel._exact.cuts import Groups
from splitmodel._exact.lots import with_lots
from splitmodel._exact.milp import first_schedule, meets_simple_bound, solve_milp
from splitmodel._exact.rebuilding import Turns, schedule_of
from splitmodel._exact.sequence import sequence_model, terms
from splitmodel._exact.timing import Pieces, add_timing, covering_pieces, timed_sequence
from splitmodel._problem import SEQUENCE_SPANS, Floats, Instance, Result, Schedule
from splitmodel._solvers import Context, Program, Solution


def exact_completion(
    instance: Instance, context: Context, start: Schedule | None = None
) -> Result:
    """Solves split or nonpreemptive mode. Out of time, it gives the best so far."""
    if meets_simple_bound(best := first_schedule(instance, start)):
        return Result(best, best.value, 1.0)
    model = CompletionModel(instance, best.value)
    return solve_milp(model.program(), model.schedule, best, SEQUENCE_SPANS, context)


def model_size(instance: Instance) -> int:
    """Returns about how many constraints the model has."""
    count = len(_groups(instance, _needs_clock(instance)))
    pieces = instance.allowed.sum(axis=1, dtype=float)
    if instance.mode == "split":
        pieces *= [len(np.unique(dates)) for dates in instance.release]
    timing = pieces @ instance.allowed.sum(axis=1) if _needs_clock(instance) else 0
    if instance.has_families and instance.has_releases:
        timing *= 1 + instance.num_jobs / 4
    return int(count**3 / 3 + 3 * count * instance.allowed.sum() + timing)


class CompletionModel:
    """Covers an optimal schedule, or else the schedules that some ``pieces`` make."""

    def __init__(
        self, instance: Instance, known: float, pieces: Pieces | None = None
    ) -> None:
        self.instance = instance
        self.timed = pieces is not None or _needs_clock(instance)
        self.groups = _groups(instance, self.timed)

        def stated() -> pyo.ConcreteModel:
            model = sequence_model(instance, known, self.groups, cuts=pieces is None)
            if self.timed:
                add_timing(model, instance, pieces or covering_pieces(model, instance))
            return model

        self.compiled = build(stated, 0)

    def program(self) -> Program:
        model, compiled = self.compiled.model, self.compiled
        share, present = (model.part, model.used) if self.timed else (model.x, model.y)
        machine, job = (np.array([key[k] for key in share], int) for k in (0, -1))
        columns = compiled.columns(share.values()), compiled.columns(present.values())
        return with_lots(compiled.program, self.instance, machine, job, *columns)

    def schedule(self, point: Floats) -> Schedule:
        compiled = self.compiled
        compiled.load(Solution("optimal", point[: len(compiled.variables)]))
        if self.timed:
            pieces = timed_sequence(compiled.model, self.instance)
        else:
            pieces = self._in_sequence(compiled.model)
        return schedule_of(self.instance, pieces)

    def _in_sequence(self, model: pyo.ConcreteModel) -> Turns:
        ahead = np.zeros(len(model.groups))
        for (g, h), first in model.first.items():
            ahead[h if first.value else g] += 1
        turn = np.full(self.instance.num_jobs, np.inf)
        for jobs, count in zip(map(list, self.groups), ahead, strict=True):
            turn[jobs] = np.minimum(turn[jobs], count)
        in_turn = sorted(model.pairs, key=lambda pair: turn[pair[1]])
        return [(i, j, model.x[i, j].value) for i, j in in_turn if model.y[i, j].value]


def _needs_clock(instance: Instance) -> bool:
    return instance.has_releases or instance.has_families


def _groups(instance: Instance, timed: bool) -> Groups:
    """Returns the sets of jobs that the model puts in sequence."""
    if timed:
        return [(j,) for j in range(instance.num_jobs)]
    return [term.jobs for term in terms(instance)]
