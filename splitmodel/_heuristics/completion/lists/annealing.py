"""Simulated annealing over lists, a few lanes at a time if there are many jobs."""

import math
import time
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

import numpy as np

from splitmodel._heuristics.completion.lists import decoding, moves
from splitmodel._heuristics.completion.lists.part import Part, Pieces
from splitmodel._heuristics.plan import Lanes, Plan
from splitmodel._problem import Floats, Instance, OrderTable, tied
from splitmodel._solvers import Deadline
from splitmodel._support.kernels import Kernel

ALL_MOVES = (*moves.SEQUENCING, *moves.ASSIGNING, *moves.CUTTING)
PART_SIZE = 150  # A step takes time in proportion to the pieces of its part.
MAX_WORK = 10**8  # Steps × pieces of a part, where no deadline limits them.
TRIAL_STEPS = 200  # The steps whose losses set the temperature.


def _example() -> tuple[Any, ...]:
    instance, job = Instance([[1]]), np.array([0])
    plan = Plan(instance, Lanes.of(instance), job, job, np.ones(1))
    part = Part(plan, OrderTable.of(instance), Pieces.of(plan), job)
    state = np.stack([part.rows] * 3), np.zeros(2), part.shop, part.scratch()
    return *state, part.menu(ALL_MOVES), np.zeros((1, moves.DICE)), np.zeros(1)


WALK = Kernel(moves.walk, _example)


def anneal(
    plan: Plan,
    orders: OrderTable,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
    kinds: Collection[int] = ALL_MOVES,
) -> Plan:
    """Tries about that many moves of the given kinds, and cools by the deadline."""
    kinds = _useful(kinds, plan.instance, orders)
    pieces = Pieces.of(plan)
    m, n = len(plan.lanes), plan.instance.num_jobs
    count = 1 if n <= 2 * PART_SIZE else max(1, min(m // 3, len(plan.job) // PART_SIZE))
    if math.isinf(deadline.remaining):
        work = MAX_WORK if WALK.pending else MAX_WORK // 200
        steps = min(steps, work * count // len(plan.job))
    uncompiled_seconds = 1e-5 * steps * len(plan.job) / count

    def speed_up() -> bool:
        return WALK.ready(min(deadline.remaining, uncompiled_seconds))

    speed_up()
    for done, lanes in enumerate(np.array_split(rng.permutation(m), count)):
        if deadline.expired or not kinds:
            break
        if np.isin(pieces.lane, lanes).any():
            part = Part(plan, orders, pieces, np.sort(lanes))
            share = deadline.within(deadline.remaining / (count - done))
            found = _cool(part, part.menu(kinds), steps // count, rng, share, speed_up)
            pieces = pieces if found is None else part.merged(found)

    plan = replace(plan, lane=pieces.lane, job=pieces.job, fraction=pieces.fraction)
    return plan.take(np.argsort(pieces.end, kind="stable"))


def _useful(
    kinds: Collection[int], instance: Instance, orders: OrderTable
) -> list[int]:
    idle = set()
    if orders.single:
        idle |= {moves.SHIFT_ORDER}
    if not instance.has_families:
        idle |= {moves.SHIFT_BATCH, moves.MOVE_BATCH}
    if instance.mode == "nonpreemptive":
        idle |= {*moves.CUTTING}
    if tied(instance):
        idle |= {*moves.ASSIGNING, *moves.CUTTING}
    return [kind for kind in kinds if kind not in idle]


def _cool(
    part: Part,
    menu: moves.Menu,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
    speed_up: Callable[[], bool],
) -> Floats | None:
    """Returns the pieces of the best list, if they beat those that the part has."""
    shop, scratch, seconds = part.shop, part.scratch(), deadline.remaining
    lists = np.stack([part.rows] * 3)
    values = np.full(2, decoding.decode(lists[0], shop, scratch)[0])

    step, size, heat, losses = 0, 1, 0.0, np.empty(0)
    while step < steps and not deadline.expired:
        size = min(size, (steps if step >= TRIAL_STEPS else TRIAL_STEPS) - step)
        dice = rng.random((size, moves.DICE + 1))
        late = 0 if math.isinf(seconds) else 1 - deadline.remaining / seconds
        progress = np.maximum((step + np.arange(size)) / steps, late)
        slack = -heat * 0.03**progress * (progress < 0.95) * np.log1p(-dice[:, -1])

        speed_up()
        began = time.monotonic()
        WALK(lists, values, shop, scratch, menu, dice, slack)
        pace = size / (time.monotonic() - began + 1e-6)
        step, size = step + size, min(4 * size, 1 + int(0.02 * pace))
        if step <= TRIAL_STEPS:
            losses = np.append(losses, slack[slack > 1e-9 * values[0]])
        if step == TRIAL_STEPS:
            heat = _heat(losses, min(steps, pace * seconds) / len(part.rows), rng)

    value, count = decoding.decode(lists[1], shop, scratch)
    return scratch.pieces[:count] if value < part.value else None


def _heat(losses: Floats, steps_a_job: float, rng: np.random.Generator) -> float:
    """Returns a first temperature: the higher, the more steps there are."""
    losses = losses[np.isfinite(losses)]
    boldness = min(0.3, 0.07 * math.log10(1 + steps_a_job / 50)) * rng.uniform(0.5, 2)
    return float(np.quantile(losses, boldness)) if len(losses) else 0.0
