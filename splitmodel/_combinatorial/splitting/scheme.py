"""The approximation scheme for few machines (Schalekamp et al. 2014, Section 6).

The shortest jobs, the head, stay whole on machines whose loads are guessed. The rest,
the tail, are split in the best way. With q = p + s and a head of K jobs, this loses
at most q₁ + … + q_K + 2 (n - K) q_K against the optimum.
"""

import math
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from splitmodel._bounds.splitting import completion_bound
from splitmodel._combinatorial.splitting import tail_search
from splitmodel._combinatorial.splitting.balanced import balanced, greedy_split
from splitmodel._combinatorial.splitting.pieces import shortest_first
from splitmodel._combinatorial.splitting.tail_search import Loads, TailSearch
from splitmodel._problem import Instance, Result, Schedule
from splitmodel._solvers import Context
from splitmodel._support import InputError

MAX_DIGITS = 9.0  # The search may face 10**9 schedules, nearly all of which it prunes.
UNPRUNED_DIGITS = 2.5  # What cannot be pruned counts this much more.


class Enumeration(NamedTuple):
    """The decimal logarithm of the steps to take, the head's size, and its loss."""

    digits: float
    head: int
    loss: float


def check_enumeration(instance: Instance, epsilon: float, name: str) -> None:
    """Refuses a search that cannot finish, and gives its size."""
    if _trivial(instance):
        return
    if (plan := _plan(instance, epsilon)).digits > MAX_DIGITS:
        raise InputError(
            f"{name} would need an enumeration of about 1e{math.ceil(plan.digits)} "
            f"steps, to split {instance.num_jobs - plan.head} jobs over "
            f"{instance.num_machines} machines with epsilon {epsilon:g}. Its limit is "
            f"1e{MAX_DIGITS:.0f}. Raise epsilon (--epsilon), or choose uniform-spt or "
            "greedy-split."
        )


def fixed_machines(instance: Instance, epsilon: float, context: Context) -> Result:
    """Returns a schedule within 1 + ε, or at the deadline within the proven ratio."""
    bound, order = completion_bound(instance), shortest_first(instance)
    if _trivial(instance):
        return Result(greedy_split(instance), bound, 1 + epsilon)

    _, head, loss = _plan(instance, epsilon)
    if head == instance.num_jobs:
        schedule, complete = balanced(instance, order, np.ones_like(order)), True
    else:
        schedule, complete = _search(instance, head, bound, context)
    if complete:
        bound = max(bound, schedule.value - instance.weight[0] * loss)
    return Result(schedule, bound, max(1 + epsilon, Result(schedule, bound).ratio))


def _trivial(instance: Instance) -> bool:
    """Whether the greedy rule is optimal."""
    costly = instance.has_setups and instance.weight[0] > 0
    return instance.num_machines == 1 or not costly


def _plan(instance: Instance, epsilon: float) -> Enumeration:
    """Takes the paper's head if that is affordable, or else the quickest one.

    The paper's tail of ⌈5m/ε⌉ jobs keeps the loss within ε of the optimum on every
    instance. Any head will do whose loss is within ε of this instance's bound.
    """
    m, n = instance.num_machines, instance.num_jobs
    q = np.sort(instance.processing[0]) + instance.setup[0, 0]
    loss = np.append(0, q.cumsum() + 2 * np.arange(n)[::-1] * q)
    allowed = epsilon * completion_bound(instance.replace(weight=1))
    steps = np.ceil(q.cumsum() / q)

    def plan(head: int) -> Enumeration:
        if head == n:
            return Enumeration(0.0, head, loss[head])
        tail, level = n - head, head == 0
        first = min(tail, m) if level else 0
        digits = sum(tail_search.branches(job, m, level) for job in range(first))
        digits += (tail - first) * (widest := tail_search.branches(tail - 1, m, level))
        unpruned = max(widest + math.log10(m), math.log10(head + 1))
        digits = max(digits, UNPRUNED_DIGITS + unpruned)
        if head:
            digits += _log_choose(steps[head - 1] + m - 1, m - 1)
        return Enumeration(digits, head, loss[head])

    papers = plan(n - math.ceil(min(n, 5 * m / epsilon)))
    if papers.digits <= MAX_DIGITS:
        return papers
    return min(papers, *map(plan, np.flatnonzero(loss <= allowed).tolist()))


def _log_choose(n: float, k: float) -> float:
    natural = math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
    return natural / math.log(10)


def _search(
    instance: Instance, head: int, bound: float, context: Context
) -> tuple[Schedule, bool]:
    """Returns the best schedule found, and whether all guesses were tried."""
    m, order = instance.num_machines, shortest_first(instance)
    p, s = instance.processing[0, order], float(instance.setup[0, 0])
    greedy, weight = greedy_split(instance), instance.weight[0]

    search, best = TailSearch(p[head:], s, m, context.deadline), None
    search.value = float(greedy.completion.sum())
    for machines, loads, cost in _heads((p[:head] + s).tolist(), m):
        if search.improves(loads, cost):
            best = machines, loads
            context.report("fixed-machines", bound, weight * search.value)
        if not search.complete:
            break
    if best is None:
        return greedy, search.complete

    machines, loads = best
    jobs, fractions = order[:head].tolist(), [1.0] * head
    for job, work, choice in zip(order[head:], p[head:], search.choices, strict=True):
        shares = tail_search.shares(loads, choice, work)
        loads = tail_search.ending(loads, choice, loads[choice[0]] + s + shares[0])
        machines += choice
        jobs += [job] * len(choice)
        fractions += [share / work if work else 1 for share in shares]
    return Schedule.from_sequence(instance, machines, jobs, fractions), search.complete


def _heads(q: list[float], m: int) -> Iterator[tuple[list[int], Loads, float]]:
    """Yields the machines, loads and cost of the head, for each guess of the loads.

    The guesses are multiples of the longest job, in falling order. A machine closes
    once it reaches its guess. The first stays open, so it needs none.
    """
    if not q:
        yield [], (0.0,) * m, 0.0
        return

    multiples = [k * q[-1] for k in range(math.ceil(sum(q) / q[-1]), -1, -1)]
    for guess in combinations_with_replacement(multiples, m - 1):
        limits, loads = [math.inf, *guess], [0.0] * m
        machines, cost = [], 0.0
        open_machines = [(0.0, i) for i in range(m) if limits[i] > 0]
        for length in q:
            _, i = heappop(open_machines)
            machines.append(i)
            loads[i] += length
            cost += loads[i]
            if loads[i] < limits[i]:
                heappush(open_machines, (loads[i], i))
        yield machines, tuple(loads), cost
