"""The (S, S′) inequalities (Correa et al. 2014, end of Section 6)."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyomo.core as pyo

from splitmodel import Cuts, InputError, Instance
from splitmodel.formulations._master import Floats, capacity, subsets

EXACT_UP_TO = 14  # Machines in a job's support.
LEAST_VIOLATION = 1e-8

Key = tuple[int, tuple[int, ...], tuple[int, ...]]  # The job, S and S′.


def cover_cuts(model: pyo.ConcreteModel, instance: Instance, guess: float) -> Cuts:
    """Returns the (S, S′) inequalities, for a model with ``x[i, j]`` and ``y[i, j]``.

    Let D > 0 be the part of job j that the machines outside S and S′ cannot do within
    the guess. Then a schedule sets j up in S or does D of it in S′, so that

        Σ_{i ∈ S′} x_ij / D + Σ_{i ∈ S} y_ij ≥ 1.

    Separation is exact for a job that the solution spreads over at most 14 machines.

    Parameters
    ----------
    model, instance, guess
        The model, and what it was built for.

    Returns
    -------
    Cuts
        To assign to any attribute of the model.

    Raises
    ------
    InputError
        If the model lacks ``x`` or ``y``.

    Examples
    --------
    >>> instance = sm.Instance([[4], [4]], setup=1)
    >>> model = sm.formulations.CLP().model(instance, 3)
    >>> model.cover = sm.formulations.cover_cuts(model, instance, 3)
    """
    x, y = (_variable(model, name) for name in "xy")
    most = capacity(instance, guess)
    assigned = np.zeros(most.shape, dtype=bool)
    for pair in x:
        if not (isinstance(pair, tuple) and len(pair) == 2 and pair in y):
            raise InputError(
                "cover_cuts needs y[machine, job] for each x[machine, job]."
            )
        assigned[pair] = True

    def inequality(key: Key) -> Any:
        j, set_up, shared = key
        missing = 1 - np.delete(most[:, j], [*set_up, *shared]).sum()
        terms = [x[i, j] for i in shared if assigned[i, j]]
        terms += [missing * y[i, j] for i in set_up if assigned[i, j]]
        terms = terms or [0 * v for v in islice(x.values(), 1)]  # It cannot hold.
        return sum(terms) >= missing if missing > 0 and terms else None

    def separate() -> Iterator[Key]:
        point = np.zeros((2, *most.shape))
        for pair, variable in x.items():
            point[:, *pair] = variable.value or 0, y[pair].value or 0
        for j in range(instance.num_jobs):
            if (sets := _most_violated(most[:, j], *point[:, :, j])) is not None:
                yield j, *sets

    return Cuts(inequality, separate)


def _most_violated(
    most: Floats, x: Floats, y: Floats
) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
    """Tries the sets of machines to leave out. Each other joins S or S′, as is less."""
    support = np.flatnonzero((x > 0) & (y > 0) & (most < 1))
    support = support[np.argsort(most[support] / np.minimum(x, y)[support])]
    outside = np.zeros((2 ** min(len(support), EXACT_UP_TO), len(support)))
    outside[:, :EXACT_UP_TO] = subsets(min(len(support), EXACT_UP_TO))
    outside = np.vstack([outside, np.tri(len(support))])
    missing = 1 - outside @ most[support]
    outside, missing = outside[missing > 0], missing[missing > 0]

    used = np.flatnonzero((x > 0) & (y > 0))
    terms = np.minimum(x[used], missing[:, None] * y[used])
    total = terms.sum(axis=1) - (
        terms[:, np.searchsorted(used, support)] * outside
    ).sum(1)
    worst = (missing - total).argmax()
    if missing[worst] - total[worst] <= LEAST_VIOLATION:
        return None

    inside = np.ones(len(most), dtype=bool)
    inside[support] = outside[worst] == 0
    # On a tie, as for an unused machine, take the term that is less if it were used.
    lead = x - missing[worst] * y
    set_up = np.where(lead == 0, most >= missing[worst], lead > 0)
    return (
        tuple(np.flatnonzero(inside & set_up).tolist()),
        tuple(np.flatnonzero(inside & ~set_up).tolist()),
    )


def _variable(model: Any, name: str) -> Any:
    if (variable := model.component(name)) is None or not variable.is_indexed():
        raise InputError(
            f"cover_cuts needs a variable {name}[machine, job]. Add it to the model "
            "first, as in model.y = pyo.Var(model.pairs, bounds=(0, 1))."
        )
    return variable
