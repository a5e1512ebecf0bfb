"""The best way to split a few long jobs over machines that already have loads."""

import math
from collections.abc import Iterator
from itertools import groupby, product

import numpy as np

from splitmodel._bounds.splitting import uniform_costs
from splitmodel._problem import Floats
from splitmodel._solvers import Deadline

MAX_STATES = 10**6  # That the search remembers.

Loads = tuple[float, ...]
Choice = tuple[int, ...]  # The machines of one job.


class TailSearch:
    """Tries each set of machines for each job, shortest job first.

    Some best schedule is balanced (Schalekamp et al. 2014, Lemma 3), so the sets
    fix the schedule and no LP is needed. Equally loaded machines are not told apart,
    and a branch ends once it cannot beat ``value``, the best total of any call so far.
    """

    def __init__(self, p: Floats, setup: float, m: int, deadline: Deadline) -> None:
        self.value = math.inf
        self.choices: list[Choice] = []
        self.complete = True
        self._p, self._setup, self._deadline = p.tolist(), setup, deadline
        self._from_zero = np.cumsum(uniform_costs(p, setup, m)[::-1])[::-1].tolist()
        self._cheapest: dict[tuple[int, Loads], float] = {}

    def improves(self, loads: Loads, cost: float) -> bool:
        """Searches from some loads, reached at a cost. Tells if ``value`` fell."""
        before = self.value
        self._descend(loads, cost, [])
        return self.value < before

    def _descend(self, loads: Loads, cost: float, path: list[Choice]) -> None:
        job = len(path)
        if job == len(self._p):
            if cost < self.value:
                self.value, self.choices = cost, path
            return

        state = job, tuple(sorted(loads))
        if cost >= self._cheapest.get(state, math.inf):
            return
        if len(self._cheapest) < MAX_STATES:
            self._cheapest[state] = cost

        branches = []
        for choice in _sets(loads):
            if self._deadline.expired:
                self.complete = False
                return
            work = shares(loads, choice, self._p[job])
            if min(work) > 0 or len(choice) == 1:
                end = loads[choice[0]] + self._setup + work[0]
                then = ending(loads, choice, end)
                branches.append((end + self._bound(job + 1, then), end, then, choice))

        for bound, end, then, choice in sorted(branches):
            if cost + bound >= self.value or not self.complete:
                break
            self._descend(then, cost + end, [*path, choice])

    def _bound(self, job: int, loads: Loads) -> float:
        """Bounds the completion times from a job on.

        Level loads would delay each job by their mean. Uneven ones let some volume
        run earlier, by half their squared deviations in all, and a job's mean busy
        time falls by at most that over its length.
        """
        if not (left := len(self._p) - job):
            return 0.0
        mean, length = sum(loads) / len(loads), self._p[job] + self._setup
        gain = sum((t - mean) * ((t - mean) / length) for t in loads) / 2
        return self._from_zero[job] + max(left * mean - gain, left * min(loads))


def shares(loads: Loads, choice: Choice, work: float) -> list[float]:
    """Returns the work on each chosen machine that makes all end together."""
    leads = [loads[i] - loads[choice[0]] for i in choice]
    level = (work + sum(leads)) / len(choice)
    return [level - lead for lead in leads]


def ending(loads: Loads, choice: Choice, end: float) -> Loads:
    """Returns the loads once the chosen machines have worked until ``end``."""
    then = list(loads)
    for machine in choice:
        then[machine] = end
    return tuple(then)


def branches(job: int, m: int, level: bool) -> float:
    """Returns the decimal logarithm of a bound on the sets that a job tries.

    From ``level`` loads, each job adds at most one class of equally loaded machines.
    """
    classes = min(job + 1, m) if level else m
    sets = classes * math.log10(m / classes + 1)
    return sets + math.log10(1 - 10**-sets)


def _sets(loads: Loads) -> Iterator[Choice]:
    by_load = sorted(range(len(loads)), key=loads.__getitem__)
    classes = [tuple(same) for _, same in groupby(by_load, loads.__getitem__)]
    for counts in product(*(range(len(same) + 1) for same in classes)):
        if any(counts):
            pairs = zip(classes, counts, strict=True)
            yield tuple(i for same, count in pairs for i in same[:count])
