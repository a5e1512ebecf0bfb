"""Rounds a sparse solution of the job configuration LP within 2."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from splitmodel import (
    Assignment,
    Claims,
    Columns,
    Context,
    Fractional,
    InputError,
    Operator,
    Relaxation,
    Scope,
)
from splitmodel.rounding._graph import child_edges, is_pseudoforest

TOLERANCE = 1e-5  # Relative. What a solver may leave of a row's violation.


class _Configurations(NamedTuple):
    """Those in use. ``x`` and ``load`` are indexed [configuration, machine]."""

    job: NDArray[np.int64]
    x: NDArray[np.float64]
    load: NDArray[np.float64]


class SpareParent(Operator):
    """Gives each job the configuration of ``clp`` that loads its parent machine least.

    The jobs with several configurations and their machines must form a pseudoforest;
    any other solution is refused. In it each job has at most one parent machine, and
    each machine at most one parent job. A least load is at most the mean, so a machine
    gets at most C from all jobs but its parent, whose configuration also fits in C.
    """

    takes = Relaxation
    scope = Scope(
        modes=["split", "nonpreemptive"], objectives=["makespan"], families=False
    )

    def apply(self, solution: Relaxation, context: Context | None = None) -> Assignment:
        fractional = solution.solution
        used = None if fractional is None else _configurations(solution, fractional)
        if fractional is None or used is None:
            raise InputError(
                f"{self!r} needs each job's configurations. Put it right after the "
                "formulation clp."
            )

        support = np.zeros(fractional.x.shape, dtype=bool)
        np.logical_or.at(support.T, used.job, used.x > 0)
        support &= np.bincount(used.job) > 1
        if not is_pseudoforest(support):
            raise InputError(
                f"{self!r} needs the jobs with several configurations and their "
                "machines to form a pseudoforest, but here they do not. Use "
                "clp >> pseudotree, or for whole jobs clp >> shmoys-tardos."
            )

        parent = support & ~child_edges(support)
        on_parent = (used.load * parent.T[used.job]).sum(axis=1)
        x = np.zeros_like(fractional.x)
        for job in range(x.shape[1]):
            own = np.flatnonzero(used.job == job)
            x[:, job] = used.x[own[on_parent[own].argmin()]]
        return fractional.rounded(x)

    def prove(self, claims: Claims) -> Claims | None:
        if not claims.configurations or claims.load != 1:
            return None
        return claims.rounded(1, 1)


def _configurations(
    relaxation: Relaxation, solution: Fractional
) -> _Configurations | None:
    """Returns the model's configurations, if they have all that the proof needs."""
    columns = getattr(relaxation.model, "configurations", None)
    machines, jobs = solution.x.shape
    if (
        not isinstance(columns, Columns)
        or {column.block for column in columns.used} != set(range(jobs))
        or any(np.shape(column.point) != (2, machines) for column in columns.used)
    ):
        return None

    job = np.array([column.block for column in columns.used])
    weight = np.array([column.weight for column in columns.used])
    x = np.array([column.point[0] for column in columns.used])
    p, s = solution.processing.T[job], solution.setup.T[job]
    load = np.where(x > 0, p, 0) * x + np.where(x > 0, s, 0)
    most = solution.horizon * (1 + TOLERANCE)
    whole = np.allclose(x.sum(axis=1), 1, rtol=TOLERANCE)
    if not (whole and load.max() <= most and (weight @ load).max() <= most):
        return None
    return _Configurations(job, x, load)


operator = SpareParent
