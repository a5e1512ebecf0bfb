"""Jobs grouped by family, with exact times."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from splitmodel._combinatorial.batching.integers import (
    Whole,
    changes,
    running_sums,
    widened,
)
from splitmodel._problem import Bools, Ints


@dataclass(frozen=True, eq=False)
class Batches:
    """Jobs, or parts of jobs, in order of family. No family is empty.

    ``job``, ``work`` and ``family`` have an entry for each job, ``setup`` one for each
    family. ``job`` keeps its values in a selection, while families are renumbered.
    """

    machines: int
    job: Ints
    work: Whole
    family: Ints
    setup: Whole

    @cached_property
    def first(self) -> Ints:
        """The position of each family's first job."""
        return np.flatnonzero(changes(self.family))

    @cached_property
    def total(self) -> Whole:
        """P: each family's work."""
        return self.sum_by_family(self.work)

    @cached_property
    def size(self) -> Whole:
        """s + P: the length of each family as one batch."""
        return self.setup + self.total

    @cached_property
    def alone(self) -> Whole:
        """s + t: the length of each job on a machine of its own."""
        return self.setup[self.family] + self.work

    @cached_property
    def load(self) -> int:
        """All work, with one setup for each family."""
        return int(self.size.sum())

    def sum_by_family(self, values: Whole) -> Whole:
        return np.add.reduceat(values, self.first)

    def ends_in_family(self) -> Whole:
        """Returns for each job its family's work up to and including its own."""
        return running_sums(self.work, self.first)

    def ends_in_sequence(self) -> Whole:
        """Returns when each job ends if one machine runs all, with their setups."""
        steps = self.work.copy()
        steps[self.first] += self.setup
        return steps.cumsum(out=steps)

    def jobs(self, chosen: Bools | Ints) -> "Batches":
        """Selects jobs, by a mask or by positions that keep the families in order."""
        family = self.family[chosen]
        opens = changes(family)
        job, work = self.job[chosen], self.work[chosen]
        setup = self.setup[family[opens]]
        return Batches(self.machines, job, work, opens.cumsum() - 1, setup)

    def families(self, chosen: Bools) -> "Batches":
        return self if chosen.all() else self.jobs(chosen[self.family])

    def scaled(self, factor: int, guess: int) -> "Batches":
        """Multiplies all times, in a type that holds ``guess`` on every machine."""
        largest = max(self.load * factor, guess * self.machines)
        work, setup = (widened(t, largest) * factor for t in (self.work, self.setup))
        return replace(self, work=work, setup=setup)
