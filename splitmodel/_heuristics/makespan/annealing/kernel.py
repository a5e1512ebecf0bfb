"""The inner loop."""

import math

import numpy as np

from splitmodel._heuristics.makespan.annealing.forest import (
    BEST,
    COST,
    LATE,
    PENALTY,
    TARGET,
    Forest,
    ForestData,
    exchange,
    refresh,
)
from splitmodel._heuristics.makespan.annealing.moves import admit, propose
from splitmodel._support.kernels import Kernel, helper, uniform

RISE, FALL = 1.02, 0.998  # Of a weight, after as many moves as there are nodes.
WEIGHT_PER_PRICE, LEAST_WEIGHT, MOST_WEIGHT = 2.5, 0.1, 1e4  # A weight's range.
TARGET_STEP = 0.005  # The next target is lower by this share of the gap to the floor,
LEAST_STEP = 1e-7  # and at least by this share of the makespan.
NODES_A_MOVE = 8  # Copying so many nodes takes as long as one move.


def anneal(data: ForestData, forest: Forest, steps: int, temperature: float) -> None:
    """Tries some moves at one temperature. With no steps, it only evaluates."""
    totals, nodes = forest.totals, data.jobs + data.machines
    late, stale, step, due = data.jobs, True, 0, 0
    while True:
        if stale:
            refresh(data, forest)
        if step >= steps or totals[BEST] <= data.floor:
            return

        stale = totals[LATE] == 0
        if stale:
            _record(data, forest)
            step += 1 + nodes // NODES_A_MOVE
            continue
        if step >= due:
            late, due = _reweigh(data, forest), step + nodes

        step += 1
        allowance = -temperature * math.log(1.0 - uniform(forest.seed))
        count = propose(data, forest, late, allowance)
        limit, done = totals[COST] + allowance, 0
        while done < count and admit(data, forest, done):
            exchange(data, forest, done)
            done += 1
        if done < count or totals[COST] > limit:
            for edit in range(done - 1, -1, -1):
                exchange(data, forest, edit)


@helper
def _record(data: ForestData, forest: Forest) -> None:
    """Keeps a forest that meets the target, and aims lower."""
    top = 0.0
    for node in range(data.jobs + data.machines):
        top = max(top, forest.end[node])
        forest.best_parent[node] = forest.parent[node]
        forest.best_next[node] = forest.next[node]
    forest.totals[BEST] = top
    forest.totals[TARGET] = below(data, top)


@helper
def below(data: ForestData, makespan: float) -> float:
    """Returns the target that follows a makespan."""
    if data.grain > 0:
        return makespan - data.grain
    return makespan - max(TARGET_STEP * (makespan - data.floor), LEAST_STEP * makespan)


@helper
def _reweigh(data: ForestData, forest: Forest) -> int:
    """Raises the weights of late machines, lowers the others, and draws a late one."""
    late, seen, penalty = data.jobs, 0, 0.0
    for machine in range(data.jobs, data.jobs + data.machines):
        over = forest.end[machine] - forest.totals[TARGET]
        least = WEIGHT_PER_PRICE * data.price[machine] + LEAST_WEIGHT
        if over > 0:
            forest.weight[machine] = min(forest.weight[machine] * RISE, MOST_WEIGHT)
            penalty += forest.weight[machine] * over
            seen += 1
            late = machine if uniform(forest.seed) * seen < 1 else late
        else:
            forest.weight[machine] = max(forest.weight[machine] * FALL, least)
    forest.totals[PENALTY] = penalty
    return late


def _example() -> tuple[ForestData, Forest, int, float]:
    nodes, flags = np.zeros(2, np.int64), (False, False, False, False)
    times, choices, price = np.zeros((1, 1, 3)), np.zeros((1, 1), np.int32), np.ones(2)
    data = ForestData(1, 1, times, nodes, nodes, choices, price, *flags, 0.0, 0.0)
    return data, Forest.of(nodes, nodes, price, 0), 0, 0.0


KERNEL = Kernel(anneal, _example)
