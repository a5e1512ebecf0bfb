"""Start times for the exact model of weighted completion time.

With release dates, a split job may gain from several pieces on one machine. The pieces
that start between two release dates form a wave. Within a wave, each job's pieces can
merge into its last. So one piece for each machine, wave and job covers every schedule.

With both families and release dates the model is only a relaxation: it lets a setup
start once any job of the family is released.
"""

from collections.abc import Callable
from itertools import combinations, groupby
from typing import Any

import numpy as np
import pyomo.core as pyo

from splitmodel._problem import Floats, Instance, batches


def add_timing(
    model: pyo.ConcreteModel,
    instance: Instance,
    due: Floats,
    before: Callable[[int, int], Any],
) -> None:
    """Makes ``end[j]`` follow each piece of job j. ``before`` orders the jobs' ends."""
    p, s, r = instance.processing, instance.setup, instance.release
    batch = batches(instance)
    # A split job may run early to share a setup. Else a wave runs in order of the ends.
    free = instance.mode == "split" and instance.has_families

    model.pieces = pyo.Set(initialize=_pieces(model, instance, due), dimen=3)
    model.used = pyo.Var(model.pieces, domain=pyo.Binary)
    model.part = pyo.Var(model.pieces, domain=pyo.UnitInterval)
    model.finish = pyo.Var(model.pieces, bounds=lambda m, i, wave, j: (0, due[j]))
    model.ahead = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)
    model.turns = {}
    used, finish, rows = model.used, model.finish, model.rows

    def begin(piece: tuple[int, float, int]) -> Any:
        i, _, j = piece
        return finish[piece] - model.part[piece] * p[i, j]

    def follow(u: Any, v: Any, chosen: Any) -> None:
        (i, _, j), k = u, v[2]
        setup = s[i, k] if batch[j] != batch[k] else 0
        idle = 3 - chosen - used[u] - used[v]
        rows.add(begin(v) >= finish[u] + setup - idle * (due[j] + setup))
        model.turns[u, v] = idle

    for i, group in groupby(model.pieces, key=lambda piece: piece[0]):
        pieces = list(group)
        for j in model.jobs_on[i]:
            own = [piece for piece in pieces if piece[2] == j]
            rows.add(sum(model.part[piece] for piece in own) == model.x[i, j])
            rows.add(sum(used[piece] for piece in own) >= model.y[i, j])
            ready = max(r[i, j], r[i, batch == batch[j]].min() + s[i, j])
            for piece in own:
                rows.add(model.part[piece] <= used[piece])
                rows.add(used[piece] <= model.y[i, j])
                rows.add(begin(piece) >= used[piece] * max(ready, piece[1]))
                rows.add(finish[piece] <= model.end[j])

        for u, v in combinations(pieces, 2):
            if u[1] < v[1]:
                follow(u, v, 1)
            else:
                first = model.ahead[*u, v[2]] if free else before(u[2], v[2])
                follow(u, v, first)
                follow(v, u, 1 - first)


def timed_sequence(model: pyo.ConcreteModel) -> list[tuple[int, int, float]]:
    """Returns the machine, job and fraction of a solved model's pieces, in turn."""
    ahead = {piece: 0 for piece in model.pieces if model.used[piece].value}
    for (_, later), idle in model.turns.items():
        if pyo.value(idle) == 0:
            ahead[later] += 1
    in_turn = sorted(ahead, key=ahead.__getitem__)
    return [(i, j, model.part[i, wave, j].value) for i, wave, j in in_turn]


def _pieces(
    model: pyo.ConcreteModel, instance: Instance, due: Floats
) -> list[tuple[int, float, int]]:
    """Lists (machine, wave, job), sorted. A wave is named by its release date."""
    if instance.mode == "nonpreemptive":
        return [(i, 0.0, j) for i, j in model.pairs]

    r = instance.release
    return [
        (i, wave, j)
        for i, jobs in enumerate(model.jobs_on)
        for wave in np.unique(r[i, jobs]).tolist()
        for j in jobs
        if r[i, j] <= wave <= due[j]
    ]
