"""Many sequences as the paths of one small graph, and the MILP over its arcs.

What follows on a machine depends only on the time and the family that is set up. So
sequences that agree on those meet in a node, and each path is a real sequence. With
whole times there are far fewer arcs than sequences (Kramer, Dell'Amico and Iori 2019).
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from splitmodel._exact.columns import NONE, Step
from splitmodel._problem import Floats, Instance, shares_setup
from splitmodel._solvers import Program


class Node(NamedTuple):
    row: int  # The machine, or 0 for all identical ones.
    time: float
    family: int


class Graph:
    def __init__(
        self, instance: Instance, sequences: Iterable[tuple[int, list[Step]]]
    ) -> None:
        self.num_jobs = instance.num_jobs
        family = np.where(shares_setup(instance), instance.family, NONE).tolist()
        self.arcs: dict[tuple[Node, int], tuple[Node, float]] = {}  # By tail and job.
        for row, steps in sequences:
            tail, spent = Node(row, 0.0, NONE), 0.0
            for job, end, cost in steps:
                head = Node(row, end, family[job])
                self.arcs[tail, job] = head, cost - spent
                tail, spent = head, cost

    @property
    def acyclic(self) -> bool:
        """Whether each arc takes time. Otherwise flow could go round by itself."""
        return all(a.time < b.time for (a, _), (b, _) in self.arcs.items())

    def program(self, copies: int, most: float) -> Program:
        """Each job runs once, and no node sends on more than it gets.

        A start sends up to ``copies``, and the cost is at ``most`` so much.
        """
        tails, jobs = zip(*self.arcs, strict=True)
        heads, costs = zip(*self.arcs.values(), strict=True)
        nodes = {node: k for k, node in enumerate(dict.fromkeys(tails + heads))}
        arc, cost = np.arange(len(jobs)), np.array(costs)

        def incidence(rows: Iterable[int], count: int) -> sparse.csc_array:
            entries = np.ones(len(arc)), (list(rows), arc)
            return sparse.csc_array(entries, (count, len(arc)))

        leaving, entering = (
            incidence((nodes[node] for node in ends), len(nodes))
            for ends in (tails, heads)
        )
        once, supply = np.ones(self.num_jobs), [copies * (not n.time) for n in nodes]
        blocks = (
            incidence(jobs, len(once)),
            leaving - entering,
            sparse.csc_array([cost]),
        )
        return Program(
            matrix=sparse.vstack(blocks),
            cost=cost,
            row_lower=np.append(once, np.full(len(nodes) + 1, -np.inf)),
            row_upper=np.concatenate([once, supply, [most]]),
            upper=1,
            integer=True,
        )

    def paths(self, flow: Floats) -> list[tuple[int, list[int]]]:
        """Returns the row and the jobs of each path of a whole flow."""
        used = [
            arc for arc, amount in zip(self.arcs, flow, strict=True) if amount > 0.5
        ]
        paths: list[tuple[int, list[int]]] = []
        waiting: dict[Node, list[list[int]]] = {}
        for tail, job in sorted(used):
            if not tail.time:
                paths.append((tail.row, []))
            jobs = waiting[tail].pop() if tail.time else paths[-1][1]
            jobs.append(job)
            waiting.setdefault(self.arcs[tail, job][0], []).append(jobs)
        return paths
