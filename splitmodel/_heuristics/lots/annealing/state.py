"""The pieces of all machines with their times and costs, kept up to date."""

from typing import NamedTuple

import numpy as np

from splitmodel._problem import Floats, Ints
from splitmodel._support.kernels import helper


class Shop(NamedTuple):
    """An instance as plain arrays. Tables are [job, machine], and work is for one lot.

    An order holds the ``members`` from its start to the next order's, and a job is in
    its ``orders`` likewise. Without any order, the makespan counts.
    """

    processing: Floats
    setup: Floats
    release: Floats
    batch: Ints
    least: Floats
    most: Floats
    weight: Floats
    due: Floats
    member_starts: Ints
    members: Ints
    order_starts: Ints
    orders: Ints


class Sequences(NamedTuple):
    """Each row has the first ``length`` of its jobs and amounts as pieces, in turn."""

    job: Ints
    amount: Floats
    length: Ints

    @classmethod
    def empty(cls, rows: int, jobs: int) -> "Sequences":
        shape = rows, jobs
        return cls(np.zeros(shape, np.int64), np.zeros(shape), np.zeros(rows, np.int64))


class Times(NamedTuple):
    """When pieces [job, machine], machines and jobs end, and what each order costs.

    A pair without a piece ends at -1. ``spread`` counts each job's machines.
    """

    end: Floats
    finish: Floats
    completion: Floats
    cost: Floats
    spread: Ints


@helper
def copy_row(source: Sequences, row: int, target: Sequences, to: int) -> None:
    target.length[to] = source.length[row]
    for k in range(source.length[row]):
        target.job[to, k], target.amount[to, k] = (
            source.job[row, k],
            source.amount[row, k],
        )


@helper
def piece_end(
    shop: Shop, of: Sequences, row: int, k: int, i: int, free: float
) -> float:
    """Returns when piece k of a row ends, if machine i is free for it at some time."""
    j = of.job[row, k]
    start = max(free, shop.release[j, i])
    if k == 0 or shop.batch[of.job[row, k - 1]] != shop.batch[j]:
        start += shop.setup[j, i]
    return start + of.amount[row, k] * shop.processing[j, i]


@helper
def retime(
    shop: Shop, times: Times, i: int, old: Sequences, new: Sequences, row: int
) -> float:
    """Replaces the old row of machine i by the new. Returns what the orders lose."""
    first = 0
    while (
        first < min(old.length[row], new.length[row])
        and old.job[row, first] == new.job[row, first]
        and old.amount[row, first] == new.amount[row, first]
    ):
        first += 1
    for k in range(first, old.length[row]):
        times.end[old.job[row, k], i] = -1.0
        times.spread[old.job[row, k]] -= 1

    now, loss = times.end[new.job[row, first - 1], i] if first else 0.0, 0.0
    for k in range(first, new.length[row]):
        j = new.job[row, k]
        now = times.end[j, i] = piece_end(shop, new, row, k, i, now)
        times.spread[j] += 1
        loss += _complete(shop, times, j, now)
    for k in range(first, old.length[row]):
        if times.end[old.job[row, k], i] < 0:
            loss += _complete(shop, times, old.job[row, k], -1.0)
    times.finish[i] = now
    return loss


@helper
def _complete(shop: Shop, times: Times, j: int, end: float) -> float:
    """Updates a job whose piece has a new end, or is gone. Returns what orders lose."""
    if shop.order_starts[j] == shop.order_starts[j + 1]:
        return 0.0
    if end < 0 or times.spread[j] > 1:
        for i in range(len(times.finish)):
            end = max(end, times.end[j, i])
    times.completion[j], loss = end, 0.0

    for place in range(shop.order_starts[j], shop.order_starts[j + 1]):
        order = shop.orders[place]
        latest = shop.due[order]
        for k in range(shop.member_starts[order], shop.member_starts[order + 1]):
            latest = max(latest, times.completion[shop.members[k]])
        cost = shop.weight[order] * (latest - shop.due[order])
        loss += cost - times.cost[order]
        times.cost[order] = cost
    return loss
