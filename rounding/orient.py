"""Rounds jobs with two machines within 7/4 (Ebenlendr, Krčál and Sgall 2014)."""

import numpy as np
from numpy.typing import NDArray

from splitmodel import (
    Assignment,
    Claims,
    Context,
    Fractional,
    InputError,
    Instance,
    Operator,
    Scope,
)

SAME_SIZE = 1e-12  # Relative. Sums of a time and a setup may differ by rounding.
ROW_TOLERANCE = 1e-5


class Orient(Operator):
    """Sees each split job as an edge between its machines, and gives it to one end.

    A job is big if it exceeds half the horizon C. Each machine may hold at most one big
    job in all, as after ``graph-balancing``; any other solution is refused. A machine's
    load then stays within C while it has a big edge, within 5C/4 while it has any edge,
    and within 7C/4 in the end.
    """

    scope = Scope(modes=["nonpreemptive"], objectives=["makespan"], families=False)

    def check(self, instance: Instance, name: str) -> None:
        super().check(instance, name)
        if (many := instance.allowed.sum(axis=0) > 2).any():
            raise InputError(
                f"{name} needs at most two machines for each job, but job "
                f"{instance.jobs[int(many.argmax())]!r} has more. Use the method "
                "shmoys-tardos."
            )
        size = instance.processing + instance.setup
        differs = instance.allowed & (size > size.min(axis=0) * (1 + SAME_SIZE))
        if differs.any():
            job = instance.jobs[int(differs.any(axis=0).argmax())]
            raise InputError(
                f"{name} needs each job to take equally long on both its machines, "
                f"setup included, but job {job!r} does not. Use the method "
                "shmoys-tardos."
            )

    def apply(self, solution: Fractional, context: Context | None = None) -> Assignment:
        self.check(solution.instance, repr(self))
        size = solution.processing + solution.setup
        big_jobs = (solution.x * (size > solution.horizon / 2)).sum(axis=1)
        if (big_jobs > 1 + ROW_TOLERANCE).any():
            machine = solution.instance.machines[int(big_jobs.argmax())]
            raise InputError(
                f"{self!r} needs at most one job above half the makespan on each "
                f"machine, but {machine!r} has {big_jobs.max():.4g}. Put it right "
                "after the formulation graph-balancing."
            )

        graph = _Graph(solution.x, size.min(axis=0), solution.horizon)
        while graph.edges:
            leaves = (i for i, jobs in graph.edges.items() if len(jobs) == 1)
            if (leaf := next(leaves, None)) is None:
                graph.rotate(graph.cycle())
            else:
                graph.settle(leaf)
        return solution.rounded(np.arange(len(size))[:, None] == graph.chosen)

    def prove(self, claims: Claims) -> Claims | None:
        if not claims.one_big or claims.load != 1 or claims.size != 1:
            return None
        return claims.rounded(1, 3 / 4)


class _Graph:
    """The jobs that are still split. ``edges[i][j]`` is job j's other machine."""

    def __init__(
        self, x: NDArray[np.float64], size: NDArray[np.float64], horizon: float
    ) -> None:
        self.work, self.big, self.horizon = x * size, size > horizon / 2, horizon
        self.chosen = x.argmax(axis=0)
        self.edges: dict[int, dict[int, int]] = {}
        for job in np.flatnonzero(np.count_nonzero(self.work, axis=0) > 1).tolist():
            one, other = np.flatnonzero(self.work[:, job]).tolist()
            self.edges.setdefault(one, {})[job] = other
            self.edges.setdefault(other, {})[job] = one

    def give(self, job: int, machine: int) -> None:
        self.chosen[job] = machine
        for end in (machine, self.edges[machine][job]):
            del self.edges[end][job]
            if not self.edges[end]:
                del self.edges[end]

    def settle(self, leaf: int) -> None:
        """Gives a leaf its job, unless that adds more than 3C/4.

        Then the job is big, and its tree of big edges points away from the leaf, which
        adds less than C/4 to each other machine of the tree.
        """
        ((job, other),) = self.edges[leaf].items()
        if self.work[other, job] <= 3 / 4 * self.horizon:
            self.give(job, leaf)
            return

        reached = [leaf]
        while reached:
            for job, child in list(self.edges.get(reached.pop(), {}).items()):
                if self.big[job]:
                    self.give(job, child)
                    reached.append(child)

    def cycle(self) -> list[tuple[int, int]]:
        """Walks on, by a big edge where it can. Returns (machine, next job) pairs."""
        machine, job = next(iter(self.edges)), None
        left_by: dict[int, int] = {}
        while machine not in left_by:
            onward = (j for j in self.edges[machine] if j != job)
            left_by[machine] = job = max(onward, key=lambda j: self.big[j])
            machine = self.edges[machine][job]
        return list(left_by.items())[list(left_by).index(machine) :]

    def rotate(self, cycle: list[tuple[int, int]]) -> None:
        """Moves equal work along each edge until one is whole. No load changes."""
        amount = min(self.work[machine, job] for machine, job in cycle)
        for machine, job in cycle:
            following = self.edges[machine][job]
            self.work[machine, job] -= amount
            self.work[following, job] += amount
            if self.work[machine, job] == 0:
                self.give(job, following)


operator = Orient
