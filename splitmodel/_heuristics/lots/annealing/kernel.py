"""The walk, which draws two machines, changes them, and keeps or undoes that."""

from typing import NamedTuple

import numpy as np

from splitmodel._heuristics.lots.annealing.moves import change
from splitmodel._heuristics.lots.annealing.state import (
    Sequences,
    Shop,
    Times,
    copy_row,
    retime,
)
from splitmodel._problem import Floats, Ints
from splitmodel._support.kernels import helper, uniform

LATEST_MACHINE = 0.3  # For the makespan, the share of moves that start from it.
SAME_MACHINE = 0.2
TRIES = 3  # At most so many machines are drawn, and the fastest for the job is taken.


class Guidance(NamedTuple):
    """What a move loses beside the orders' costs, which have wide plateaus.

    Each machine's time counts with ``load_weight``. For the makespan it counts in full
    beyond a target, which is ``target_share`` of the best makespan so far.
    """

    load_weight: float
    target_share: float


def walk(
    shop: Shop,
    current: Sequences,
    times: Times,
    best: Sequences,
    values: Floats,
    saved: Sequences,
    draft: Sequences,
    guidance: Guidance,
    seed: Ints,
    slack: Floats,
) -> None:
    """Takes each move that loses no more than its slack, which the loss then replaces.

    ``values`` has those of the current and of the best sequences.
    """
    for step in range(len(slack)):
        allowed, slack[step] = slack[step], np.inf
        a = _source(shop, times, seed)
        if current.length[a] == 0:
            continue
        k = int(uniform(seed) * current.length[a])
        b = _target(shop, times, a, current.job[a, k], seed)
        rows = 1 if a == b else 2
        for row in range(rows):
            copy_row(current, b if row else a, saved, row)
            copy_row(saved, row, draft, row)
        if not change(shop, times, draft, a, b, k, seed):
            continue

        loss = guided = 0.0
        for row in range(rows):
            i = b if row else a
            guided -= _machine_cost(shop, guidance, times.finish[i], values[1])
            loss += retime(shop, times, i, saved, draft, row)
            guided += _machine_cost(shop, guidance, times.finish[i], values[1])
        slack[step] = loss + guided
        if slack[step] > allowed:
            for row in range(rows):
                retime(shop, times, b if row else a, draft, saved, row)
            continue

        for row in range(rows):
            copy_row(draft, row, current, b if row else a)
        values[0] = (
            values[0] + loss if len(shop.weight) else times.finish[_latest(times)]
        )
        if values[0] < values[1]:
            values[1] = values[0]
            for i in range(len(times.finish)):
                copy_row(current, i, best, i)


@helper
def _source(shop: Shop, times: Times, seed: Ints) -> int:
    if len(shop.weight) == 0 and uniform(seed) < LATEST_MACHINE:
        return _latest(times)
    return int(uniform(seed) * len(times.finish))


@helper
def _target(shop: Shop, times: Times, a: int, j: int, seed: Ints) -> int:
    """Draws a machine that job j may use, and prefers fast ones."""
    machines, chosen = len(times.finish), a
    if uniform(seed) < SAME_MACHINE:
        return a
    for _ in range(1 + int(uniform(seed) * TRIES)):
        i = int(uniform(seed) * machines)
        while shop.processing[j, i] == np.inf:
            i = (i + 1) % machines
        if i != a and (
            chosen == a or shop.processing[j, i] < shop.processing[j, chosen]
        ):
            chosen = i
    return chosen


@helper
def _latest(times: Times) -> int:
    latest = 0
    for i in range(len(times.finish)):
        if times.finish[i] > times.finish[latest]:
            latest = i
    return latest


@helper
def _machine_cost(shop: Shop, guidance: Guidance, finish: float, best: float) -> float:
    beyond = (
        0.0 if len(shop.weight) else max(0.0, finish - guidance.target_share * best)
    )
    return beyond + guidance.load_weight * finish
