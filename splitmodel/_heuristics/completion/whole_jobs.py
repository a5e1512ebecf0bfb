"""Annealing of each lane's sequence of whole jobs, where each job has its own cost."""

import math
from dataclasses import replace

import numpy as np

from splitmodel._heuristics.completion.cooling import cool
from splitmodel._heuristics.completion.lists import moves, sequences
from splitmodel._heuristics.completion.lists.costs import Costs
from splitmodel._heuristics.completion.lists.sequences import JobData, Sequences
from splitmodel._heuristics.completion.objective import linear_costs
from splitmodel._heuristics.plan import Lanes, Plan
from splitmodel._problem import Floats, Instance, OrderTable, batches, distinct_rows
from splitmodel._solvers import Deadline
from splitmodel._support.kernels import Kernel

MAX_CELLS = 2_000_000  # Of the table of lanes and positions.
MAX_WORK = 3 * 10**7  # Steps × jobs of a lane, where no deadline limits them.
JOBS_A_STEP = 100  # Going over so many jobs of a lane counts as one step of a limit.


def _example() -> tuple[object, ...]:
    instance, job = Instance([[1]]), np.array([0])
    plan = Plan(instance, Lanes.of(instance), job, job, np.ones(1))
    costs = linear_costs(instance, OrderTable.of(instance))
    return *_state(plan, costs), np.zeros((1, len(sequences.DRAWS))), np.zeros(1)


EXCHANGE = Kernel(sequences.exchange, _example)


def exchanges_apply(instance: Instance, orders: OrderTable) -> bool:
    """Whether no job counts twice or waits for another, and lanes are single."""
    lanes = Lanes.of(instance)
    fits = len(lanes) * instance.num_jobs <= MAX_CELLS and (lanes.width == 1).all()
    return bool(fits) and orders.single and orders.disjoint


def exchange_runs(
    plan: Plan,
    orders: OrderTable,
    costs: Costs,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
) -> Plan:
    """Tries that many moves, and cools by the deadline.

    A job that is cut first moves whole to the place of its largest piece.
    """
    n, plan = plan.instance.num_jobs, plan.whole()
    state, data, menu = _state(plan, _of_jobs(costs, orders))
    length = 10 + n / len(plan.lanes)  # Drawing a move takes as long as ten jobs.
    if math.isinf(deadline.remaining):
        work = MAX_WORK if EXCHANGE.pending else MAX_WORK // 200
        steps = min(steps, int(work / length))

    def walk(draws: Floats, slack: Floats) -> float:
        EXCHANGE.ready(min(deadline.real_seconds, 2e-6 * steps * length))
        EXCHANGE(state, data, menu, draws, slack)
        deadline.clock.count(len(slack) * length / JOBS_A_STEP)
        return float(state.values[0])

    draws = len(sequences.DRAWS)
    cool(walk, draws=draws, steps=steps, jobs=n, rng=rng, deadline=deadline)
    lane, position = state.best
    job = np.argsort(position, kind="stable")
    return replace(plan, lane=lane[job], job=job)


def _of_jobs(costs: Costs, orders: OrderTable) -> Costs:
    """Gives each job the cost of its order, or none."""
    order = np.zeros(orders.num_jobs, np.int64)
    order[orders.job] = orders.order
    costs, free = costs.take(order), np.bincount(orders.job, minlength=len(order)) == 0
    costs.weight[free], costs.table[free] = 0, 0
    return costs


def _state(plan: Plan, costs: Costs) -> tuple[Sequences, JobData, moves.Menu]:
    instance, m, n = plan.instance, len(plan.lanes), len(plan.job)
    p, s, r = (table.T.copy() for table in distinct_rows(instance))
    data = JobData(p, s, r, batches(instance), costs)
    state = Sequences(
        jobs=np.zeros((m, n), np.int64),
        size=np.zeros(m, np.int64),
        end=np.zeros((m, n + 1)),
        cost=np.zeros((m, n + 1)),
        place=np.zeros((2, n), np.int64),
        best=np.zeros((2, n), np.int64),
        values=np.full(2, np.inf),
        spare=np.zeros((2, n), np.int64),
    )
    for lane in np.unique(plan.lane).tolist():
        jobs = plan.job[plan.lane == lane]
        state.spare[0, : len(jobs)] = jobs
        sequences.settle(state, data, 0, len(jobs), lane, 0)
    state.best[:] = state.place
    sequences.record(state)
    return state, data, moves.Menu.of(p + s, m)
