"""What speeds up the exact model of weighted completion time, and keeps an optimum."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
import pyomo.core as pyo

from splitmodel._problem.instance import Instance

Groups = Sequence[Sequence[int]]


def add_cuts(model: pyo.ConcreteModel, instance: Instance, groups: Groups) -> None:
    if instance.mode == "split":
        _charge_narrow_splits(model, instance, groups)
    if instance.identical:
        _sort_machines(model, instance)
    if not instance.orders and instance.objective != "makespan":
        _fix_turns(model, instance, [job for (job,) in groups])


def _charge_narrow_splits(
    model: pyo.ConcreteModel, instance: Instance, groups: Groups
) -> None:
    """A job on k machines takes s + p/k, which lies above each of its chords."""
    p, s = instance.processing.min(axis=0), instance.setup.min(axis=0)
    for g, j in ((g, j) for g, jobs in enumerate(groups) for j in jobs):
        count = sum(model.y[i, j] for i in model.machines_for[j])
        for k in range(1, len(model.machines_for[j])):
            chord = (2 * k + 1 - count) * (p[j] / (k * (k + 1)))
            model.rows.add(model.end[g] >= chord + s[j])


def _sort_machines(model: pyo.ConcreteModel, instance: Instance) -> None:
    """Identical machines come in the order of which long jobs they have."""
    longest = np.argsort(instance.processing[0])[-8:].tolist()
    for a, b in pairwise(model.machines):
        terms = (2**k * (model.y[a, j] - model.y[b, j]) for k, j in enumerate(longest))
        model.rows.add(sum(terms) >= 0)


def _fix_turns(model: pyo.ConcreteModel, instance: Instance, jobs: list[int]) -> None:
    """Equal jobs complete in turn.

    In split mode with identical machines, one setup time and one weight, the shorter of
    two jobs completes first if they share a machine (Schalekamp et al. 2014, Lemmas 2
    and 3). If they share none, the longer may have more machines, and end earlier.
    """
    p, s, r, w = instance.processing, instance.setup, instance.release, instance.weight
    plain = instance.identical and not (instance.has_releases or instance.has_families)
    by_length = plain and instance.mode == "split" and np.ptp(s[0]) == np.ptp(w) == 0

    data = np.vstack([p, s, r, w, instance.family])
    for (g, j), (h, k) in combinations(enumerate(jobs), 2):
        first = model.first[g, h]
        if np.array_equal(data[:, j], data[:, k]):
            first.bounds = (1, 1)
        elif by_length:
            in_turn = first if p[0, j] < p[0, k] else 1 - first
            for i in model.machines:
                model.rows.add(in_turn >= model.y[i, j] + model.y[i, k] - 1)
