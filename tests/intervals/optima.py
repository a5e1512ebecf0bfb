"""Optima by enumeration, from code that shares nothing with the product."""

from collections import Counter
from itertools import (
    chain,
    combinations,
    combinations_with_replacement,
    groupby,
    pairwise,
    permutations,
    product,
)

import numpy as np
from scipy.optimize import linprog

from tests import rational
from tests.intervals.drawing import orders


def dated_orders(instance):
    """Returns the jobs, weight and due date of each order that can cost anything."""
    dates = [0] * len(orders(instance))
    if instance.objective == "weighted-tardiness":
        listed = [np.inf if o.due is None else o.due for o in instance.orders]
        dates = listed or instance.due
    found = zip(orders(instance), dates, strict=True)
    return [(jobs, weight, date) for (jobs, weight), date in found if date < np.inf]


def tardiness(dated, end):
    return sum(w * max(0, max(end[j] for j in jobs) - d) for jobs, w, d in dated)


class Program:
    """An LP over non-negative variables with any names. A row is a dict."""

    def __init__(self):
        self.at_most, self.equal = [], []

    def minimise(self, instance):
        found = linprog(*self._matrices(instance))
        return found.fun if found.success else np.inf

    def minimise_exactly(self, instance, cutoff):
        cost, rows, sides, equal, targets = self._matrices(instance)
        rows += equal + [[-entry for entry in row] for row in equal]
        sides += targets + [-target for target in targets]
        return rational.minimum(cost, rows, sides, cutoff)

    def _matrices(self, instance):
        """Needs rows that push up ("C", job)."""
        cost = {}
        for k, (jobs, weight, date) in enumerate(dated_orders(instance)):
            cost["order", k] = weight
            self.at_most += [({("C", j): 1, ("order", k): -1}, date) for j in jobs]
        names = list({name: 0 for row, _ in self.at_most + self.equal for name in row})

        def dense(rows):
            matrix = [[row.get(name, 0) for name in names] for row, _ in rows]
            return matrix, [side for _, side in rows]

        costs = [cost.get(name, 0) for name in names]
        return costs, *dense(self.at_most), *dense(self.equal)


def setups(instance, machine, sequence):
    family = [f if f >= 0 else ~j for j, f in enumerate(instance.family)]
    return [
        0 if k and family[sequence[k - 1]] == family[j] else instance.setup[machine, j]
        for k, j in enumerate(sequence)
    ]


def nonpreemptive_optimum(instance):
    """Tries each assignment with each sequence."""
    best, due = np.inf, dated_orders(instance)
    for machine in product(*map(np.flatnonzero, instance.allowed.T)):
        on = [
            permutations(j for j, chosen in enumerate(machine) if chosen == i)
            for i in range(instance.num_machines)
        ]
        for sequences in product(*on):
            end = {}
            for i, sequence in enumerate(sequences):
                now = 0
                for j, setup in zip(
                    sequence, setups(instance, i, sequence), strict=True
                ):
                    now = max(now, instance.release[i, j])
                    end[j] = now = now + setup + instance.processing[i, j]
            best = min(best, tardiness(due, end))
    return best


def split_optimum(instance, longest=np.inf):
    """Tries each sequence of at most that many pieces on each machine.

    It heeds least pieces and most machines, but no lots.
    """
    due, best = dated_orders(instance), np.inf
    candidates = [
        (_without_split_work(instance, sequences, due), sequences)
        for sequences in layouts(instance, longest)
    ]
    for bound, sequences in sorted(candidates):
        if bound < best:
            best = _best_fractions(instance, sequences, best)
    return best


def layouts(instance, longest=np.inf):
    """Yields the ways to give each machine a sequence, and each job its machines."""
    choices = [
        [sequence for sequence in _sequences(instance, i) if len(sequence) <= longest]
        for i in range(instance.num_machines)
    ]
    combine = product(*choices)
    if instance.identical and "any-load" not in instance.objective.kinds:
        combine = combinations_with_replacement(choices[0], len(choices))

    most = instance.max_machines.tolist()
    for sequences in combine:
        spread = Counter(chain(*map(set, sequences)))
        if all(0 < spread[j] <= limit for j, limit in enumerate(most)):
            yield sequences


def _sequences(instance, machine):
    """Lists the sequences of pieces that a machine may need.

    Pieces of a job that start between the same two release dates merge into the last.
    For the makespan, a machine may sort its jobs by release date, or else by family.
    """
    jobs = np.flatnonzero(instance.allowed[machine]).tolist()
    release, family = instance.release[machine], instance.family
    dates = sorted(set(release[jobs]))
    if instance.objective == "makespan" and (len(dates) < 2 or family.max() < 0):
        jobs.sort(key=lambda j: (release[j], family[j]))
        return [c for k in range(len(jobs) + 1) for c in combinations(jobs, k)]

    sequences = {()}
    for date in dates:
        released = [j for j in jobs if release[j] <= date]
        waves = [c for k in range(len(jobs) + 1) for c in permutations(released, k)]
        sequences = {
            tuple(j for j, _ in groupby(earlier + wave))
            for earlier, wave in product(sequences, waves)
        }
    return sorted(sequences)


def _without_split_work(instance, sequences, due):
    """Returns a lower bound, in which a job of several pieces takes only its setups."""
    count, end = Counter(chain(*sequences)), Counter()
    p, r = instance.processing, instance.release
    for i, sequence in enumerate(sequences):
        now = 0
        for j, setup in zip(sequence, setups(instance, i, sequence), strict=True):
            now = max(now, r[i, j]) + setup + (p[i, j] if count[j] == 1 else 0)
            end[j] = max(end[j], now)
    return tardiness(due, end)


def _best_fractions(instance, sequences, cutoff):
    program, whole = Program(), [{} for _ in instance.jobs]
    p, r = instance.processing, instance.release
    for i, sequence in enumerate(sequences):
        paid = setups(instance, i, sequence)
        for k, j in enumerate(sequence):
            whole[j]["x", i, k] = 1
            if least := min(instance.min_lot[j], instance.quantity[j]):
                program.at_most.append(({("x", i, k): -instance.quantity[j]}, -least))
            for first in range(k + 1):  # The piece from which the machine is busy.
                if first == 0 or r[i, sequence[first]] > r[i, sequence[0]]:
                    work = {("x", i, h): p[i, sequence[h]] for h in range(first, k + 1)}
                    fixed = r[i, sequence[first]] + sum(paid[first : k + 1])
                    program.at_most.append((work | {("C", j): -1}, -fixed))
    program.equal += [(row, 1) for row in whole]
    return program.minimise_exactly(instance, cutoff)


def preemptive_optimum(instance):
    """Tries each way in which completions and release dates can follow each other.

    Between two such events, work fits if no machine and no job has too much of it.
    """
    dates = np.unique(np.append(instance.release[instance.allowed], 0)).tolist()
    best = np.inf
    for jobs in permutations(range(instance.num_jobs)):
        for after in combinations_with_replacement(range(len(dates)), len(jobs)):
            events = [(k, -1, date, None) for k, date in enumerate(dates)]
            events += [(k, n, dates[k], jobs[n]) for n, k in enumerate(after)]
            best = _best_timetable(instance, sorted(events), best)
    return best


def _best_timetable(instance, events, cutoff):
    program, whole = Program(), [{} for _ in instance.jobs]
    p, done = instance.processing, set()
    for k, (_, _, date, completed) in enumerate(events):
        if completed is None:
            program.equal.append(({("T", k): 1}, date))
        else:
            program.at_most.append(({("T", k): 1, ("C", completed): -1}, 0))
            done.add(completed)
        if k + 1 == len(events):
            break

        pairs = np.argwhere(instance.release <= date).tolist()
        pairs = [(i, j) for i, j in pairs if j not in done]
        length = {("T", k): 1, ("T", k + 1): -1}
        for axis, count in enumerate(p.shape):
            for line in range(count):
                work = {("x", k, *at): p[at] for at in pairs if at[axis] == line}
                program.at_most.append((work | length, 0))
        for i, j in pairs:
            whole[j]["x", k, i, j] = 1
    program.equal += [(row, 1) for row in whole]
    return program.minimise_exactly(instance, cutoff) if all(whole) else cutoff


def relay_value(instance, pieces):
    """Returns the best preemptive schedule's value with at most that many pieces.

    It tries each order in which their work can begin.
    """
    pairs, best = np.argwhere(instance.allowed).tolist(), np.inf
    for count in range(instance.num_jobs, pieces + 1):
        for turn in product(pairs, repeat=count):
            repeats = any(a == b for a, b in pairwise(turn))
            if len({j for _, j in turn}) == instance.num_jobs and not repeats:
                best = _best_relay(instance, turn, best)
    return best


def _best_relay(instance, turn, cutoff):
    program, whole, ends = Program(), [{} for _ in instance.jobs], []
    for k, (i, j) in enumerate(turn):
        earlier = [h for h in range(k) if turn[h][0] == i]
        setup = setups(instance, i, [*(turn[h][1] for h in earlier), j])[-1]
        begin = {("begin", k): -1}
        ends.append({("begin", k): 1, ("x", k): instance.processing[i, j]})
        program.at_most.append((begin, -instance.release[i, j] - setup))
        program.at_most += [(ends[h] | begin, -setup) for h in earlier[-1:]]
        program.at_most += [(ends[h] | begin, 0) for h in range(k) if turn[h][1] == j]
        program.at_most.append((ends[k] | {("C", j): -1}, 0))
        whole[j]["x", k] = 1
    program.equal += [(row, 1) for row in whole]
    return program.minimise_exactly(instance, cutoff)


def interval_lp_value(instance, formulation, grid):
    """Solves an interval LP as its paper displays it, on a grid 0, u, …"""
    size, r, s = instance.processing + instance.setup, instance.release, instance.setup
    admits = {
        "hssw": lambda end: r + size <= end,
        "dyer-wolsey": lambda end: r < end,
        "split-interval": lambda end: (r <= end) & (s <= end),
    }[formulation]
    program = Program()
    ys = [(k, *at) for k, end in enumerate(grid[1:]) for at in np.argwhere(admits(end))]
    for j in range(instance.num_jobs):
        dates = {y: grid[max(y[0], 1)] for y in ys if y[2] == j}
        program.equal.append((dict.fromkeys(dates, 1), 1))
        program.at_most.append((dates | {("C", j): -1}, 0))

    for k, end in enumerate(grid[1:]):
        first, axes = (k, [1, 2]) if formulation == "dyer-wolsey" else (0, [1])
        for axis, line in product(axes, range(max(size.shape))):
            row = {y: size[y[1:]] for y in ys if y[axis] == line and first <= y[0] <= k}
            program.at_most.append((row, end - grid[first]))
    return program.minimise(instance)
