"""The LP in completion times alone (Queyranne 1993; Schulz 1996)."""

from typing import Any

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray

from splitmodel import Claims, Cuts, DirectFormulation, Instance, Scope

TOLERANCE = 1e-9  # By this share an inequality may be violated.
SMOOTHING = 0.7  # Sorting by a running mean first keeps the order from oscillating.

Key = tuple[int, frozenset[int]]  # A number of machines, and a set of jobs.


class ParallelInequalities(DirectFormulation):
    """Σ_S q_j C_j ≥ (q(S)²/m + Σ_S q_j²)/2 for each set S of jobs, and C_j ≥ r_j + q_j.

    The same holds with m = 1 for the jobs that are tied to one machine. On machines
    that differ, q_j is the job's least size. If any set is violated, then so is one of
    the jobs with the earliest midpoints C_j - q_j/2.
    """

    scope = Scope(
        modes=["nonpreemptive"], objectives=["weighted-completion"], families=False
    )

    def model(self, instance: Instance) -> pyo.ConcreteModel:
        size = instance.processing + instance.setup
        q, earliest = size.min(axis=0), (instance.release + size).min(axis=0)
        tied = instance.allowed & (instance.allowed.sum(axis=0) == 1) & (q > 0)
        groups = [(instance.num_machines, np.flatnonzero(q > 0))]
        groups += [(1, np.flatnonzero(jobs)) for jobs in tied if jobs.any()]

        model = pyo.ConcreteModel()
        model.jobs = pyo.RangeSet(0, instance.num_jobs - 1)
        C = model.completion = pyo.Var(
            model.jobs, bounds=lambda _, j: (earliest[j], None)
        )

        def inequality(key: Key) -> Any:
            m, S = key[0], sorted(key[1])
            least = (q[S].sum() ** 2 / m + q[S] @ q[S]) / 2
            return pyo.quicksum(float(q[j]) * C[j] for j in S) >= least

        smoothed = np.zeros(instance.num_jobs)

        def separate() -> list[Key]:
            midpoint = np.array([C[j].value for j in model.jobs]) - q / 2
            smoothed[:] = SMOOTHING * smoothed + (1 - SMOOTHING) * midpoint
            cuts = _violated(groups, q, midpoint, by=smoothed)
            new = [key for key in cuts if key not in model.sets.added]
            return new or _violated(groups, q, midpoint, by=midpoint)

        model.sets = Cuts(inequality, separate)

        orders = dict(enumerate(instance.orders))
        model.end = pyo.Var(list(orders), domain=pyo.NonNegativeReals)
        members = [(k, j) for k, order in orders.items() for j in order.jobs]
        model.last = pyo.Constraint(members, rule=lambda m, k, j: C[j] <= m.end[k])
        costs = [order.weight * model.end[k] for k, order in orders.items()]
        costs = costs or [instance.weight[j] * C[j] for j in model.jobs]
        model.objective = pyo.Objective(expr=sum(costs))
        return model

    def claims(self, mode: str) -> Claims:
        return Claims(parallel=True, release=1)


def _violated(
    groups: list[tuple[int, NDArray[np.intp]]],
    q: NDArray[np.float64],
    midpoint: NDArray[np.float64],
    by: NDArray[np.float64],
) -> list[Key]:
    """Sorts each group's jobs, and returns the prefixes with Σ q M < q(S)²/2m."""
    keys = []
    for m, group in groups:
        jobs = group[by[group].argsort()]
        least = q[jobs].cumsum() ** 2 / (2 * m) * (1 - TOLERANCE)
        short = np.flatnonzero((q * midpoint)[jobs].cumsum() < least)
        keys += [(m, frozenset(jobs[: k + 1].tolist())) for k in short]
    return keys


formulation = ParallelInequalities
