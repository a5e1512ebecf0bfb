"""The relaxations for sums of costs, stated again in fractions.

Their own models compute with floats, or generate their rows or columns.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterable
from fractions import Fraction
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from splitmodel._gaps.certificates.data import Data
from splitmodel._gaps.certificates.evaluation import Linear, LPRow
from splitmodel._gaps.certificates.naming import Uncertifiable
from splitmodel._gaps.certificates.rational import decimal, unrounded
from splitmodel._language.grid import time_grid
from splitmodel._language.start_table import StartTable
from splitmodel._problem import Instance

MAX_INTERVAL_VARIABLES = 5000
MAX_SET_JOBS = 12  # Of a model with a row for each set of jobs.

_SET = re.compile(r"set\[[0-9]{1,9}:[0-9]{1,9}(,[0-9]{1,9})*\]")

Terms = dict[str, Fraction]


def interval_lp(name: str, formulation: Any, instance: Instance) -> Linear:
    """Returns ``hssw``, ``split-interval`` or ``dyer-wolsey``."""
    data, preemptive = Data(instance), name == "dyer-wolsey"
    p, s, r = data.p, data.s, data.r
    growth = (
        1 + decimal(formulation.epsilon) if preemptive else decimal(formulation.alpha)
    )
    floats = time_grid(instance, float(growth))
    times = floats[floats > 0]
    if len(times) * len(p) > MAX_INTERVAL_VARIABLES:
        raise Uncertifiable(
            f"A certificate for {name} covers up to {MAX_INTERVAL_VARIABLES:,} "
            "variables. Use a smaller instance, or raise alpha or epsilon."
        )
    grid = [Fraction(0)] * (len(floats) - len(times))
    grid += [unrounded(times[0]) * growth**k for k in range(len(times))]
    instant = {j for i, j in p if r[i, j] + s[i, j] + p[i, j] == 0}

    def usable(i: int, j: int, end: Fraction) -> bool:
        if j in instant or end == 0:
            return r[i, j] + s[i, j] + p[i, j] == end == 0
        if name == "hssw":
            return r[i, j] + s[i, j] + p[i, j] <= end
        return r[i, j] < end if preemptive else max(r[i, j], s[i, j]) <= end

    rows, load = [], defaultdict[int, Terms](dict)
    dates: list[Terms] = [{} for _ in data.jobs]
    for k, (start, end) in enumerate(pairwise(grid)):
        work = defaultdict[int, Terms](dict)
        if preemptive:  # The others add up the load from time 0.
            load.clear()
        for i, j in (pair for pair in p if usable(*pair, end)):
            y = f"y[{i},{j},{k}]"
            dates[j][y] = start or end
            load[i][y] = work[j][y] = p[i, j] + s[i, j]
        room = end - start if preemptive else end
        rows += [LPRow(f"load[{i},{k}]", dict(load[i]), None, room) for i in load]
        if preemptive:
            rows += [LPRow(f"work[{j},{k}]", work[j], None, room) for j in work]

    model = _assigned(dates, rows)
    for o, term in enumerate(data.terms):
        costs = ({y: term.weight * t for y, t in dates[j].items()} for j in term.jobs)
        _add_cost(model, o, costs)
    return model


def time_indexed_lp(
    formulation: Any, instance: Instance, only: Container[str]
) -> Linear:
    """Returns ``time-indexed``, with ``only`` some of the variables z."""
    data, table = Data(instance), StartTable(instance, formulation.grid, pooled=False)
    grid = [unrounded(time) for time in table.grid[:-1]]
    ends: list[Terms] = [{} for _ in data.jobs]
    running = defaultdict[str, Terms](dict)
    for k, i, j in np.argwhere(table.usable).tolist():
        if (z := f"z[{i},{j},{k}]") in only:
            ends[j][z] = max(grid[k], data.r[i, j]) + data.s[i, j] + data.p[i, j]
            for later in range(k + 1, len(grid)):
                if grid[later] > ends[j][z]:
                    break
                running[f"capacity[{i},{later - 1}]"][z] = Fraction(1)

    # Neighbouring intervals mostly have the same row.
    distinct = {frozenset(terms): (row, terms) for row, terms in running.items()}
    model = _assigned(ends, [LPRow(*row, None, 1) for row in distinct.values()])
    for o, term in enumerate(data.terms):
        costs = ({z: term.cost(end) for z, end in ends[j].items()} for j in term.jobs)
        _add_cost(model, o, costs)
    return model


def completion_clp(instance: Instance, only: Iterable[str]) -> Linear:
    """Returns ``completion-clp`` with ``only`` some of the sets, which go by name."""
    data = Data(instance)
    weight = [term.weight for term in data.terms]
    covers: list[Terms] = [{} for _ in data.jobs]
    costs, of_machine = {}, defaultdict[int, Terms](dict)
    for name in filter(_SET.fullmatch, only):
        i, *jobs = map(int, re.findall("[0-9]+", name))
        if not all((i, j) in data.p for j in jobs):
            continue
        size = {j: data.s[i, j] + data.p[i, j] for j in jobs}
        of_machine[i][name] = Fraction(1)
        for j in size:
            covers[j][name] = Fraction(1)
        # By Smith's rule, of two jobs the one goes first that delays the other less.
        costs[name] = sum(weight[j] * size[j] for j in size) + sum(
            min(weight[j] * size[k], weight[k] * size[j])
            for j, k in combinations(size, 2)
        )

    rows = [LPRow(f"machine[{i}]", terms, None, 1) for i, terms in of_machine.items()]
    model = _assigned(covers, rows)
    model.objective.terms.update({name: costs[name] for name in model.bounds})
    return model


def set_name(machine: int, jobs: Iterable[int]) -> str:
    return f"set[{machine}:{','.join(map(str, sorted(jobs)))}]"


def parallel_inequalities(instance: Instance) -> Linear:
    data, model = Data(instance), Linear(LPRow("objective", {}))
    if len(data.jobs) > MAX_SET_JOBS:
        raise Uncertifiable(
            "A certificate for parallel-inequalities has a row for each set of jobs, "
            f"and covers up to {MAX_SET_JOBS} jobs. Use a smaller instance."
        )

    size, tied = {}, defaultdict(list)
    for j in data.jobs:
        sizes = {i: data.s[i, j] + data.p[i, j] for i, k in data.p if k == j}
        size[j] = min(sizes.values())
        earliest = min(data.r[i, j] + sizes[i] for i in sizes)
        model.bounds[f"completion[{j}]"] = earliest, None
        if len(sizes) == 1:
            tied[min(sizes)].append(j)

    groups = [(len(data.machines), list(data.jobs)), *((1, g) for g in tied.values())]
    for m, group in groups:
        for jobs in (c for n in range(len(group)) for c in combinations(group, n + 1)):
            terms = {f"completion[{j}]": size[j] for j in jobs}
            total, squares = sum(terms.values()), sum(q * q for q in terms.values())
            least = (Fraction(total) ** 2 / m + squares) / 2
            model.rows.append(LPRow(f"the row of the jobs {jobs}", terms, least))
    for o, term in enumerate(data.terms):
        _add_cost(model, o, ({f"completion[{j}]": term.weight} for j in term.jobs))
    return model


def _assigned(of_jobs: list[Terms], rows: list[LPRow]) -> Linear:
    """Starts a model in which each job's variables are fractions that sum to 1."""
    model = Linear(LPRow("objective", {}), rows)
    for j, variables in enumerate(of_jobs):
        model.bounds |= dict.fromkeys(variables, (0, 1))
        model.rows.append(LPRow(f"assigned[{j}]", dict.fromkeys(variables, 1), 1, 1))
    return model


def _add_cost(model: Linear, term: int, of_jobs: Iterable[Terms]) -> None:
    """Adds a term to the objective, which is at least its cost at each of its jobs."""
    cost = f"cost[{term}]"
    model.bounds[cost], model.objective.terms[cost] = (0, None), 1
    model.rows += [LPRow(cost, terms | {cost: -1}, None, 0) for terms in of_jobs]
