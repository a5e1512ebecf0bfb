"""Membership in [CLP_proj], the projection of [CLP] (Correa et al. 2014, Theorem 8)."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import nnls

from splitmodel import InputError, Instance, SolverError
from splitmodel.formulations._job_pricing import (
    cheapest_job_configuration,
    job_configuration,
)
from splitmodel.formulations._master import Floats, capacity
from splitmodel.formulations.clp import CLP

TOLERANCE = 1e-6


class Inequality(NamedTuple):
    """Σ beta·x + gamma·y ≥ bound, with both tables indexed [machine, job].

    It is (11) for ``job``, with bound = M(j, β, γ), or else (10) for ``machine``.
    """

    beta: Floats
    gamma: Floats
    bound: float
    job: int | None = None
    machine: int | None = None


def violated_inequality(
    instance: Instance, guess: float, x: ArrayLike, y: ArrayLike
) -> Inequality | None:
    """Tests whether a point lies in [CLP_proj], to about 1e-6 in units of the guess.

    Parameters
    ----------
    instance, guess
        The problem, and the makespan that the configurations keep.
    x, y
        Tables indexed [machine, job], or Pyomo variables with values.

    Returns
    -------
    Inequality or None
        One that the point violates and each schedule within the guess satisfies.

    Raises
    ------
    InputError, SolverError
        For a bad guess or table; where pricing cannot decide.

    Examples
    --------
    >>> half = [[0.5], [0.5]]
    >>> sm.formulations.violated_inequality(sm.Instance([[4], [4]]), 2, half, half).job
    0
    """
    CLP().check(instance, "violated_inequality")
    if not isinstance(guess, Real) or not 0 <= guess < np.inf:
        raise InputError(
            f"The guess is {guess!r:.40}. Give a finite number, 0 or more."
        )
    point = np.array([_table(instance, "x", x), _table(instance, "y", y)])

    tables = np.zeros(point.shape)
    for j, most in enumerate(capacity(instance, guess).T.tolist()):
        if (found := _separate(most, point[:, :, j])) is not None:
            tables[:, :, j], bound = found
            return Inequality(tables[0], tables[1], bound, job=j)

    times = np.where(instance.allowed, [instance.processing, instance.setup], 0)
    loads = (times * point).sum(axis=(0, 2))
    if loads[i := int(loads.argmax())] <= guess * (1 + TOLERANCE):
        return None
    tables[:, i] = -times[:, i]
    return Inequality(tables[0], tables[1], -float(guess), machine=i)


def _separate(most: list[float], target: Floats) -> tuple[Floats, float] | None:
    """Projects a job's x and y onto the hull of more and more configurations.

    The residual is the next direction to price. In the end it vanishes or separates.
    """
    if (found := cheapest_job_configuration(most, -target)) is None:
        return np.zeros(target.shape), 1.0  # With no configuration, M is infinite.

    keys, points = set(), []
    while found is not None and found[0] not in keys:
        keys.add(found[0])
        point = job_configuration(most, found[0])
        assert point is not None
        points.append(np.append(point - target, 1))
        matrix = np.transpose(points)
        apex = np.arange(len(matrix)) == len(matrix) - 1
        weights, _ = nnls(matrix, apex, maxiter=50 * len(points))
        residual = (matrix[:-1] @ weights / weights.sum()).reshape(target.shape)
        if (distance := np.linalg.norm(residual)) <= TOLERANCE:
            return None

        direction = residual / distance
        found = cheapest_job_configuration(most, direction)
        if found is not None and found[1] - (direction * target).sum() > distance / 2:
            return direction, found[1]
    raise SolverError("Pricing cannot decide this point: a job is cut too finely.")


def _table(instance: Instance, name: str, given: Any) -> Floats:
    """Reads an array, or the values of a Pyomo variable."""
    shape = instance.allowed.shape
    table: Floats
    try:
        if hasattr(given, "extract_values"):
            table = np.zeros(shape)
            for (i, j), value in given.extract_values().items():
                table[i, j] = value
        else:
            table = np.asarray(given, dtype=float)
    except (IndexError, TypeError, ValueError):
        table = np.zeros(0)
    if table.shape != shape or not np.isfinite(table).all():
        raise InputError(
            f"{name} must hold a finite number for each [machine, job] pair, in the "
            f"shape {shape}."
        )
    return table
