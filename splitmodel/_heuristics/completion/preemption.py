"""Annealing over the pieces themselves, for small preemptive instances.

A list lets a job move on only to a faster machine. Here a job may be cut anywhere,
and its pieces may stand anywhere in the sequence.
"""

import math
import random

import numpy as np

from splitmodel._heuristics.completion.lists.costs import Costs, cost_at
from splitmodel._heuristics.completion.pieces import PieceList, PlainPlan
from splitmodel._heuristics.plan import Plan
from splitmodel._problem import Instance, OrderTable
from splitmodel._solvers import Deadline

MAX_JOBS, MAX_PAIRS = 12, 100
STEPS_A_JOB = 500
FIRST_TEMPERATURE = 0.02, 0.12  # Its range, as shares of the value.
COOLING = 0.04  # The last temperature, in first ones.
PIECE_COST = 3e-4  # As a share of the value, so that no job is cut for nothing.
TWO_CHANGES = 0.5  # The chance that a step makes two.


def may_preempt(instance: Instance) -> bool:
    rows = 1 if instance.identical else instance.num_machines
    small = instance.num_jobs <= MAX_JOBS and instance.num_jobs * rows <= MAX_PAIRS
    return small and instance.mode == "preemptive"


def preempt(
    plan: Plan,
    orders: OrderTable,
    costs: Costs,
    rng: np.random.Generator,
    deadline: Deadline,
) -> Plan:
    """Cools once, and returns the best plan of the second half.

    Its fractions are rough, so it may beat the start only after an LP has settled them.
    """
    plain, draw = PlainPlan(plan), random.Random(int(rng.integers(2**63)))
    members = [jobs.tolist() for jobs in np.split(orders.job, orders.starts[1:])]

    def cost_of(pieces: PieceList) -> float:
        done = plain.completion(pieces)
        ends = (max([done[j] for j in jobs]) for jobs in members)
        value = sum(cost_at(costs, order, end) for order, end in enumerate(ends))
        return float(value) * (1 + PIECE_COST * len(pieces))

    pieces = best = plain.pieces()
    cost = least = cost_of(pieces)
    temperature, seconds = cost * draw.uniform(*FIRST_TEMPERATURE), deadline.remaining

    steps = STEPS_A_JOB * plan.instance.num_jobs
    for step in range(steps):
        if (left := deadline.remaining) == 0:
            break
        progress = max(step / steps, 0 if math.isinf(left) else 1 - left / seconds)
        trial = plain.changed(pieces, draw)
        if draw.random() < TWO_CHANGES:
            trial = plain.changed(trial, draw)
        trial_cost = cost_of(trial)
        if trial_cost - cost <= temperature * COOLING**progress * draw.expovariate(1):
            pieces, cost = trial, trial_cost
            if cost < least or progress < 0.5:
                best, least = pieces, cost

    return plain.plan_of(best)
