"""The exact optimum for whole jobs, by dynamic programming over sets of jobs.

No cost falls when a job ends later. So a schedule is a sequence of jobs for each
machine, each started as early as it can be. A partial schedule has a *label*: the cost
of the terms of one job, and then the latest end so far in each term of several. Among
those of the same jobs, one whose label is nowhere smaller than another's is dropped.
"""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from operator import le

from splitmodel._gaps.certificates.data import Data
from splitmodel._gaps.certificates.naming import Uncertifiable

MAX_JOBS = 16
MAX_STEPS = 3_000_000  # Of making and comparing labels.

Label = tuple[Fraction, ...]
Labels = dict[int, list[Label]]  # By the set of jobs, in which job j is the bit 1 << j.


class Enumeration:
    def __init__(self, data: Data) -> None:
        self.data, self.steps = data, 0
        self.alone = [[t for t in data.terms if t.jobs == (j,)] for j in data.jobs]
        self.several = [term for term in data.terms if len(term.jobs) > 1]
        self.nothing: Label = (Fraction(0),) * (1 + len(self.several))

    def optimum(self) -> Fraction:
        data, everything = self.data, (1 << len(self.data.jobs)) - 1
        done: Labels = {0: [self.nothing]}
        for i in data.machines:
            here = self._on_machine(i)
            usable, joined = max(here), defaultdict[int, list[Label]](list)
            for jobs, labels in done.items():
                for more in _subsets(usable & ~jobs):
                    self._count(len(labels) * len(here[more]))
                    both = [_join(a, b) for a in labels for b in here[more]]
                    joined[jobs | more] += both
            done = {jobs: self._best(labels) for jobs, labels in joined.items()}

        return min(
            cost + sum(t.cost(end) for t, end in zip(self.several, ends, strict=True))
            for cost, *ends in done[everything]
        )

    def _on_machine(self, i: int) -> Labels:
        """Returns the best labels of each set of jobs that the machine can run."""
        data, finished = self.data, {0: [self.nothing]}
        jobs = [j for j in data.jobs if (i, j) in data.p]
        # By the set and the family set up, the labels with the clock in front.
        layer = {(0, -1): [(Fraction(0), *self.nothing)]}
        while layer:
            longer = defaultdict[tuple[int, int], list[Label]](list)
            for (done, family), labels in layer.items():
                for j in (j for j in jobs if not done & 1 << j):
                    self._count(len(labels))
                    longer[done | 1 << j, data.family[j]] += [
                        self._extended(label, family, i, j) for label in labels
                    ]
            layer = {key: self._best(labels) for key, labels in longer.items()}
            for (done, _), labels in layer.items():
                others = finished.get(done, [])
                finished[done] = self._best(others + [label[1:] for label in labels])
        return finished

    def _extended(self, label: Label, family: int, i: int, j: int) -> Label:
        data, (clock, cost, *ends) = self.data, label
        setup = 0 if 0 <= family == data.family[j] else data.s[i, j]
        end = max(clock, data.r[i, j]) + setup + data.p[i, j]
        cost += sum(term.cost(end) for term in self.alone[j])
        terms = zip(self.several, ends, strict=True)
        return end, cost, *(end if j in term.jobs else old for term, old in terms)

    def _best(self, labels: list[Label]) -> list[Label]:
        if len(labels[0]) == 1:
            return [min(labels)]
        kept: list[Label] = []
        for label in sorted(labels):
            self._count(len(kept))
            if not any(all(map(le, other, label)) for other in kept):
                kept.append(label)
        return kept

    def _count(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS or len(self.data.jobs) > MAX_JOBS:
            raise Uncertifiable(
                "The certificate has no proof, and the instance has too many sets of "
                "jobs to enumerate."
            )


def _join(a: Label, b: Label) -> Label:
    return a[0] + b[0], *map(max, a[1:], b[1:])


def _subsets(jobs: int) -> Iterable[int]:
    subsets = [0]
    for j in range(jobs.bit_length()):
        if jobs & 1 << j:
            subsets += [subset | 1 << j for subset in subsets]
    return subsets
