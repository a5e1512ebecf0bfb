"""What speeds up the exact model of weighted completion time, and keeps an optimum."""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

import numpy as np
import pyomo.core as pyo

from splitmodel._problem import Instance, shares_setup

Groups = Sequence[Sequence[int]]

SORTING_JOBS = 8  # Each further job would double the largest coefficient.


def add_cuts(model: pyo.ConcreteModel, instance: Instance, groups: Groups) -> None:
    """Adds all cuts. One optimal schedule meets them together.

    Take one in which jobs that share a machine complete by length. Renaming its equal
    jobs keeps that, and renaming its machines then changes no job's turn.
    """
    for cut in CUTS:
        cut(model, instance, groups)


def _charge_narrow_splits(
    model: pyo.ConcreteModel, instance: Instance, groups: Groups
) -> None:
    """A job on k machines takes s + p/k, which lies above each of its chords."""
    if instance.mode != "split":
        return
    p, s = instance.processing.min(axis=0), instance.setup.min(axis=0)
    for g, j in ((g, j) for g, jobs in enumerate(groups) for j in jobs):
        count = sum(model.y[i, j] for i in model.machines_for[j])
        for k in range(1, len(model.machines_for[j])):
            chord = (2 * k + 1 - count) * (p[j] / (k * (k + 1)))
            model.rows.add(model.end[g] >= chord + s[j])


def _sort_machines(
    model: pyo.ConcreteModel, instance: Instance, groups: Groups
) -> None:
    """Identical machines come in the order of which long jobs they have."""
    if not instance.identical:
        return
    longest = np.argsort(instance.processing[0])[-SORTING_JOBS:].tolist()
    for a, b in pairwise(model.machines):
        terms = (2**k * (model.y[a, j] - model.y[b, j]) for k, j in enumerate(longest))
        model.rows.add(sum(terms) >= 0)


def _sort_equal_jobs(
    model: pyo.ConcreteModel, instance: Instance, groups: Groups
) -> None:
    """Equal jobs complete in turn. A family counts only where it shares a setup."""
    family = np.where(shares_setup(instance), instance.family, -1)
    times = instance.processing, instance.setup, instance.release
    data = np.vstack([*times, instance.weight, family])
    for (g, j), (h, k) in _pairs_of_jobs(instance, groups):
        if np.array_equal(data[:, j], data[:, k]):
            model.first[g, h].bounds = (1, 1)


def _sort_by_length(
    model: pyo.ConcreteModel, instance: Instance, groups: Groups
) -> None:
    """The shorter of two jobs completes first if they share a machine.

    That holds in split mode with identical machines, one setup time and one weight
    (Schalekamp et al. 2014, Lemmas 2 and 3). If they share none, the longer may have
    more machines, and end earlier. Ties are left to ``_sort_equal_jobs``.
    """
    p, s, w = instance.processing[0], instance.setup[0], instance.weight
    plain = instance.identical and not (instance.has_releases or instance.has_families)
    if not (plain and instance.mode == "split" and np.ptp(s) == np.ptp(w) == 0):
        return
    for (g, j), (h, k) in _pairs_of_jobs(instance, groups):
        if p[j] != p[k]:
            in_turn = model.first[g, h] if p[j] < p[k] else 1 - model.first[g, h]
            for i in model.machines:
                model.rows.add(in_turn >= model.y[i, j] + model.y[i, k] - 1)


def _pairs_of_jobs(
    instance: Instance, groups: Groups
) -> Iterable[tuple[tuple[int, int], tuple[int, int]]]:
    """Returns the pairs of (group, job), if each job is weighted on its own."""
    if instance.orders or not instance.objective.weighted:
        return ()
    return combinations(enumerate(job for (job,) in groups), 2)


CUTS = _charge_narrow_splits, _sort_machines, _sort_equal_jobs, _sort_by_length
