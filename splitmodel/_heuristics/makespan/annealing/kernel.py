"""The inner loop."""

import math
from typing import Any

import numpy as np

from splitmodel._heuristics.makespan.annealing.loads import exchange, refresh
from splitmodel._heuristics.makespan.annealing.moves import admit, propose
from splitmodel._heuristics.makespan.annealing.state import (
    BEST,
    COST,
    LATE,
    PENALTY,
    TARGET,
    Forest,
    Shop,
)
from splitmodel._support.kernels import Kernel, helper, uniform

RISE, FALL = 1.02, 0.998  # Of a weight, after as many moves as there are nodes.


def anneal(shop: Shop, forest: Forest, steps: int, heat: float) -> None:
    """Tries some moves at one temperature. With no steps, it only evaluates."""
    totals, nodes = forest.totals, shop.jobs + shop.machines
    late, stale, step, due = shop.jobs, True, 0, 0
    while True:
        if stale:
            refresh(shop, forest)
        if step >= steps or totals[BEST] <= shop.floor:
            return

        stale = totals[LATE] == 0
        if stale:
            _record(shop, forest)
            step += 1 + nodes // 8
            continue
        if step >= due:
            late, due = _reweigh(shop, forest), step + nodes

        step += 1
        allowance = -heat * math.log(1.0 - uniform(forest.seed))
        count = propose(shop, forest, late, allowance)
        limit, done = totals[COST] + allowance, 0
        while done < count and admit(shop, forest, done):
            exchange(shop, forest, done)
            done += 1
        if done < count or totals[COST] > limit:
            for edit in range(done - 1, -1, -1):
                exchange(shop, forest, edit)


@helper
def _record(shop: Shop, forest: Forest) -> None:
    """Keeps a forest that meets the target, and aims lower."""
    top = 0.0
    for node in range(shop.jobs + shop.machines):
        top = max(top, forest.end[node])
        forest.best_parent[node] = forest.parent[node]
        forest.best_next[node] = forest.next[node]
    forest.totals[BEST] = top
    forest.totals[TARGET] = below(shop, top)


@helper
def below(shop: Shop, makespan: float) -> float:
    """Returns the target that follows a makespan."""
    if shop.grain > 0:
        return makespan - shop.grain
    return makespan - max(0.005 * (makespan - shop.floor), 1e-7 * makespan)


@helper
def _reweigh(shop: Shop, forest: Forest) -> int:
    """Raises the weights of late machines, lowers the others, and draws a late one."""
    late, seen, penalty = shop.jobs, 0, 0.0
    for machine in range(shop.jobs, shop.jobs + shop.machines):
        over = forest.end[machine] - forest.totals[TARGET]
        least = 2.5 * shop.price[machine] + 0.1
        if over > 0:
            forest.weight[machine] = min(forest.weight[machine] * RISE, 1e4)
            penalty += forest.weight[machine] * over
            seen += 1
            late = machine if uniform(forest.seed) * seen < 1 else late
        else:
            forest.weight[machine] = max(forest.weight[machine] * FALL, least)
    forest.totals[PENALTY] = penalty
    return late


def _example() -> tuple[Any, ...]:
    nodes, flags = np.zeros(2, np.int64), (False, False, False, False)
    times, choices, price = np.zeros((1, 1, 3)), np.zeros((1, 1), np.int32), np.ones(2)
    shop = Shop(1, 1, times, nodes, nodes, choices, price, *flags, 0.0, 0.0)
    return shop, Forest.of(nodes, nodes, price, 0), 0, 0.0


KERNEL = Kernel(anneal, _example)
