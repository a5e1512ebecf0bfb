"""A tiny instance, as the search holds it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from splitmodel._problem import Bools, Floats, Instance, Ints


@dataclass(frozen=True, eq=False)
class Candidate:
    """Times indexed [processing or setup, machine, job], infinite on barred pairs.

    Which times are barred, zero or positive is the candidate's pattern. The search
    keeps the relaxation's value near 1, so that the gap is near the optimum.
    """

    times: Floats

    @property
    def shape(self) -> tuple[int, int]:
        return self.times.shape[1], self.times.shape[2]

    @cached_property
    def allowed(self) -> Bools:
        return np.isfinite(self.times[0])

    @cached_property
    def pairs(self) -> tuple[Ints, Ints]:
        """The machine and the job of each allowed pair."""
        machine, job = np.nonzero(self.allowed)
        return machine, job

    @property
    def data(self) -> Floats:
        """The processing times of the allowed pairs, and then their setups."""
        return self.times[:, self.allowed].ravel()

    def with_data(self, data: NDArray[Any]) -> "Candidate":
        times = self.times.astype(data.dtype)
        times[:, self.allowed] = data.reshape(2, -1)
        return Candidate(times)

    def tidied(self) -> "Candidate | None":
        """Drops the jobs that take no time or have no machine, and idle machines."""
        free = (self.times.sum(axis=0) == 0).any(axis=0)
        jobs = self.allowed.any(axis=0) & ~free
        machines = self.allowed[:, jobs].any(axis=1)
        return Candidate(self.times[:, machines][:, :, jobs]) if jobs.any() else None

    def instance(self, mode: str) -> Instance:
        return Instance(self.times[0], setup=self.times[1], mode=mode)


class Scored(NamedTuple):
    gap: float
    candidate: Candidate
