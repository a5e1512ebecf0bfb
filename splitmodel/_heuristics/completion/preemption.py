"""Annealing over the pieces themselves, for small preemptive instances.

A list lets a job move on only to a faster machine. Here a job may be cut anywhere,
and its pieces may stand anywhere in the sequence.
"""

import math
import random
from dataclasses import replace

import numpy as np

from splitmodel._heuristics.plan import Plan
from splitmodel._problem import Instance, OrderTable, batches
from splitmodel._solvers import Deadline

MAX_JOBS, MAX_PAIRS = 12, 100
STEPS_A_JOB = 500
FIRST_TEMPERATURE = 0.02, 0.12  # Its range, as shares of the value.
COOLING = 0.04  # The last temperature, in first ones.
PIECE_COST = 3e-4  # As a share of the value, so that no job is cut for nothing.
# The chances that a step makes two changes, that a change takes a whole piece, that it
# adds to another piece of the job, and that a new piece draws a new lane.
TWO_CHANGES, WHOLE_PIECE, MERGE, NEW_LANE = 0.5, 0.5, 0.6, 0.7

PieceList = list[tuple[int, int, float]]  # The lane, job and fraction of each, in turn.


def may_preempt(instance: Instance) -> bool:
    rows = 1 if instance.identical else instance.num_machines
    small = instance.num_jobs <= MAX_JOBS and instance.num_jobs * rows <= MAX_PAIRS
    return small and instance.mode == "preemptive"


def preempt(
    plan: Plan, orders: OrderTable, rng: np.random.Generator, deadline: Deadline
) -> Plan:
    """Cools once, and returns the best plan of the second half.

    Its fractions are rough, so it may beat the start only after an LP has settled them.
    """
    plain, draw = _PlainInstance(plan, orders), random.Random(int(rng.integers(2**63)))
    columns = plan.lane.tolist(), plan.job.tolist(), plan.fraction.tolist()
    pieces = best = list(zip(*columns, strict=True))
    cost = least = plain.cost(pieces)
    temperature, seconds = cost * draw.uniform(*FIRST_TEMPERATURE), deadline.remaining

    steps = STEPS_A_JOB * plan.instance.num_jobs
    for step in range(steps):
        if (left := deadline.remaining) == 0:
            break
        progress = max(step / steps, 0 if math.isinf(left) else 1 - left / seconds)
        trial = plain.changed(pieces, draw)
        if draw.random() < TWO_CHANGES:
            trial = plain.changed(trial, draw)
        trial_cost = plain.cost(trial)
        if trial_cost - cost <= temperature * COOLING**progress * draw.expovariate(1):
            pieces, cost = trial, trial_cost
            if cost < least or progress < 0.5:
                best, least = pieces, cost

    lane, job, fraction = map(np.array, zip(*best, strict=True))
    return replace(plan, lane=lane, job=job, fraction=fraction)


class _PlainInstance:
    """An instance as plain lists, which are quicker than arrays at this size."""

    def __init__(self, plan: Plan, orders: OrderTable) -> None:
        instance, machines = plan.instance, plan.lanes.first
        tables = instance.processing, instance.setup, instance.release
        times = np.stack([table[machines] for table in tables], axis=-1)
        self.times, self.batch = times.tolist(), batches(instance).tolist()
        self.lanes = [np.flatnonzero(p < np.inf).tolist() for p in times[:, :, 0].T]
        members = (jobs.tolist() for jobs in np.split(orders.job, orders.starts[1:]))
        self.orders = list(zip(orders.weight.tolist(), members, strict=True))

    def cost(self, pieces: PieceList) -> float:
        """Returns the value if each piece waits for its lane and its job."""
        free, last = [0.0] * len(self.times), [-1] * len(self.times)
        done = [0.0] * len(self.batch)
        for i, j, fraction in pieces:
            processing, setup, release = self.times[i][j]
            ready = max(free[i], release) + (0 if last[i] == self.batch[j] else setup)
            free[i] = done[j] = max(ready, done[j]) + fraction * processing
            last[i] = self.batch[j]
        value = sum(w * max([done[j] for j in jobs]) for w, jobs in self.orders)
        return value * (1 + PIECE_COST * len(pieces))

    def changed(self, pieces: PieceList, draw: random.Random) -> PieceList:
        """Takes all or a part of a piece to a new place, or to another of its job."""
        pieces, k = pieces.copy(), draw.randrange(len(pieces))
        lane, job, fraction = pieces[k]
        taken = fraction * (1 if draw.random() < WHOLE_PIECE else draw.random() ** 2)
        if taken < fraction:
            pieces[k] = lane, job, fraction - taken
        else:
            del pieces[k]

        own = [k for k, piece in enumerate(pieces) if piece[1] == job]
        if own and draw.random() < MERGE:
            k = draw.choice(own)
            pieces[k] = pieces[k][0], job, pieces[k][2] + taken
        else:
            lane = draw.choice(self.lanes[job]) if draw.random() < NEW_LANE else lane
            pieces.insert(draw.randint(0, len(pieces)), (lane, job, taken))
        return pieces
