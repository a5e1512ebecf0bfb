"""The arrays that the kernel works on. Job j is node j, and machine i is node n + i."""

from typing import Any, NamedTuple

import numpy as np

from splitmodel._problem import Floats, Ints

NONE = -1
PROCESSING, SETUP, RELEASE = range(3)
TARGET, COST, PENALTY, LATE, BEST = range(5)
MAX_EDITS = 64


class Shop(NamedTuple):
    """What never changes."""

    jobs: int
    machines: int
    times: Floats  # Indexed [job, row, kind of time].
    row: Ints  # Of each machine.
    batch: Ints
    choices: Any  # For each job, the rows from the cheapest. Unused with one row.
    price: Floats  # Of a unit of each machine's time.
    families: bool
    releases: bool
    cuts: bool  # Whether machines may help.
    serial: bool  # Whether the pieces of a job must not overlap.
    grain: float  # The least step between two makespans, or 0.
    floor: float  # No makespan is lower.


class Forest(NamedTuple):
    """The current solution, what follows from it, and the best so far."""

    parent: Ints
    next: Ints  # With ``previous``, a ring through each machine and its jobs in turn.
    previous: Ints
    links: Ints  # A job's helpers, and the helpers of all jobs of a machine.
    cursor: Ints  # Goes round a machine's ring, to pick its jobs.
    share: Floats  # The fraction that a machine takes, or a job's helpers together.
    work: Floats  # The time for a machine's own jobs.
    used: Floats  # The same with its help.
    end: Floats
    weight: Floats  # Of each unit of time past the target.
    totals: Floats  # Indexed by TARGET to BEST. LATE counts machines past the target.
    edits: Ints  # A move: each row holds a node, its other parent and its other place.
    best_parent: Ints
    best_next: Ints
    seed: Ints

    @classmethod
    def of(cls, parent: Ints, following: Ints, weight: Floats, seed: int) -> "Forest":
        size = len(parent)
        previous = np.empty_like(following)
        previous[following] = np.arange(size)
        return cls(
            parent=parent.copy(),
            next=following.copy(),
            previous=previous,
            links=np.zeros(size, np.int64),
            cursor=np.arange(size),
            share=np.zeros(size),
            work=np.zeros(size),
            used=np.zeros(size),
            end=np.zeros(size),
            weight=weight.copy(),
            totals=np.array([0, 0, 0, 0, np.inf]),
            edits=np.zeros((MAX_EDITS, 3), np.int64),
            best_parent=parent.copy(),
            best_next=following.copy(),
            seed=np.array([seed]),
        )
