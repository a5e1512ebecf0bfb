"""List scheduling by the midpoints of a relaxation (Queyranne and Schulz 2006)."""

from dataclasses import dataclass

import numpy as np

from splitmodel import (
    Claims,
    Context,
    InputError,
    Instance,
    Operator,
    Relaxation,
    Schedule,
    Scope,
)


@dataclass(frozen=True)
class ListSchedule(Operator):
    """Takes the jobs by relaxed midpoint M = C - q/2, each to where it ends first.

    Let S be the jobs up to j. The parallel inequality of S gives q(S)/m ≤ 2 M_j, so j
    ends by q(S)/m + (1 - 1/m) q_j ≤ 2 C_j - q_j/m. Release dates add at most M_j. With
    m = 1 the same holds on each machine, if all jobs are tied to theirs.

    Parameters
    ----------
    any_machines
        Whether to accept machines that are neither identical nor tied. Nothing is
        claimed then.
    """

    any_machines: bool = False

    takes = Relaxation
    gives = Schedule
    scope = Scope(objectives=["makespan", "any-sum", "any-completion"])

    def check(self, instance: Instance, name: str) -> None:
        super().check(instance, name)
        tied = (instance.allowed.sum(axis=0) == 1).all()
        if not (self.any_machines or instance.identical or tied):
            raise InputError(
                f"{name} needs identical machines, or each job tied to one. Give it "
                "any_machines=True for a schedule without a guarantee."
            )

    def apply(self, solution: Relaxation, context: Context | None = None) -> Schedule:
        instance, completion = solution.instance, solution.completion
        if instance is None or completion is None:
            raise InputError(
                f"{self!r} needs completion times. Give the formulation a variable "
                "completion[job]."
            )

        size = instance.processing + instance.setup
        jobs = np.argsort(completion - size.min(axis=0) / 2, kind="stable")
        free, machines = np.zeros(instance.num_machines), []
        for j in jobs:
            end = np.maximum(free, instance.release[:, j]) + size[:, j]
            machines.append(i := end.argmin())
            free[i] = end[i]
        return Schedule.from_sequence(instance, machines, jobs)

    def prove(self, claims: Claims) -> Claims | None:
        if self.any_machines or not claims.parallel or claims.release is None:
            return None
        return Claims(completion=2 + claims.release)


operator = ListSchedule
