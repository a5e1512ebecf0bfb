"""Simulated annealing over lists, a few lanes at a time if there are many jobs."""

import math
import time
from collections.abc import Callable, Collection

import numpy as np

from splitmodel._heuristics.completion.lists import decoding, moves
from splitmodel._heuristics.completion.lists.part import Part
from splitmodel._heuristics.plan import Lanes, Plan
from splitmodel._problem import Floats, Instance, OrderTable, tied
from splitmodel._solvers import Deadline
from splitmodel._support.kernels import Kernel

ALL_MOVES = (*moves.SEQUENCING, *moves.ASSIGNING, *moves.CUTTING)
PART_SIZE = 150  # A step takes time in proportion to the pieces of its part.
MAX_WORK = 10**8  # Steps × pieces of a part, where no deadline limits them.
TRIAL_STEPS = 200  # The steps whose losses set the temperature.
COOLING = 0.03  # The last temperature, in first ones.
DESCENT = 0.95  # From this share of the run on, no move may lose.
NOISE = 1e-9  # A loss under this share of the value is a rounding error.
CALL_SECONDS = 0.02  # Between two looks at the deadline.
CLOCK_TICK = 1e-6  # A call counts as taking at least these seconds.


def _example() -> tuple[object, ...]:
    instance, job = Instance([[1]]), np.array([0])
    plan = Plan(instance, Lanes.of(instance), job, job, np.ones(1))
    part = Part(plan, plan.ends(), OrderTable.of(instance), job)
    state = np.stack([part.rows] * 3), np.zeros(2), part.data, part.scratch()
    return *state, part.menu(ALL_MOVES), np.zeros((1, len(moves.DRAWS))), np.zeros(1)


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
    m, n, ends = len(plan.lanes), plan.instance.num_jobs, plan.ends()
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
        if np.isin(plan.lane, lanes).any():
            part = Part(plan, ends, orders, np.sort(lanes))
            share = deadline.within(deadline.remaining / (count - done))
            found = _cool(part, part.menu(kinds), steps // count, rng, share, speed_up)
            if found is not None:
                plan, ends = part.merged(found)
    return plan.take(np.argsort(ends, kind="stable"))


def _useful(kinds: Collection[int], of: Instance, orders: OrderTable) -> list[int]:
    useless = (
        (orders.single, [moves.SHIFT_ORDER]),
        (not of.has_families, [moves.SHIFT_BATCH, moves.MOVE_BATCH]),
        (of.mode == "nonpreemptive", moves.CUTTING),
        (tied(of), [*moves.ASSIGNING, *moves.CUTTING]),
    )
    dropped = {kind for applies, listed in useless if applies for kind in listed}
    return [kind for kind in kinds if kind not in dropped]


def _cool(
    part: Part,
    menu: moves.Menu,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
    speed_up: Callable[[], bool],
) -> Floats | None:
    """Returns the pieces of the best list, if they beat those that the part has."""
    data, scratch, seconds = part.data, part.scratch(), deadline.remaining
    lists = np.stack([part.rows] * 3)
    values = np.full(2, decoding.decode(lists[0], data, scratch)[0])

    step, size, temperature, losses = 0, 1, 0.0, np.empty(0)
    while step < steps and not deadline.expired:
        size = min(size, (steps if step >= TRIAL_STEPS else TRIAL_STEPS) - step)
        draws = rng.random((size, len(moves.DRAWS)))
        late = 0 if math.isinf(seconds) else 1 - deadline.remaining / seconds
        progress = np.maximum((step + np.arange(size)) / steps, late)
        cooled = np.where(progress < DESCENT, temperature * COOLING**progress, 0)
        slack = -cooled * np.log1p(-draws[:, moves.ACCEPTANCE])  # Metropolis's rule.

        speed_up()
        began = time.monotonic()
        WALK(lists, values, data, scratch, menu, draws, slack)
        rate = size / (time.monotonic() - began + CLOCK_TICK)
        step, size = step + size, min(4 * size, 1 + int(CALL_SECONDS * rate))
        if step <= TRIAL_STEPS:
            losses = np.append(losses, slack[slack > NOISE * values[0]])
        if step == TRIAL_STEPS:
            steps_a_job = min(steps, rate * seconds) / len(part.rows)
            temperature = _first_temperature(losses, steps_a_job, rng)

    value, count = decoding.decode(lists[1], data, scratch)
    return scratch.pieces[:count] if value < part.value else None


def _first_temperature(losses: Floats, steps: float, rng: np.random.Generator) -> float:
    """Returns a quantile of the losses: the higher, the more steps each job gets."""
    losses = losses[np.isfinite(losses)]
    quantile = min(0.3, 0.07 * math.log10(1 + steps / 50)) * rng.uniform(0.5, 2)
    return float(np.quantile(losses, quantile)) if len(losses) else 0.0
