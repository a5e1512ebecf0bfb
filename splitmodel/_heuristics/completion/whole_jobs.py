"""Two annealings of whole jobs, where each job has a cost of its own."""

import math
from dataclasses import replace

import numpy as np

from splitmodel._heuristics.completion.cooling import Walk, cool
from splitmodel._heuristics.completion.lists import first_free, moves, sequences
from splitmodel._heuristics.completion.lists.costs import Costs
from splitmodel._heuristics.completion.lists.sequences import JobData, Sequences
from splitmodel._heuristics.completion.objective import linear_costs
from splitmodel._heuristics.plan import Lanes, Plan
from splitmodel._problem import (
    Floats,
    Instance,
    OrderTable,
    batches,
    distinct_rows,
    list_schedule,
)
from splitmodel._solvers import Deadline
from splitmodel._support.kernels import Kernel

MAX_CELLS = 2_000_000  # Of the table of lanes and positions.
MAX_LISTED = 3000  # Jobs × machines of one list, as each of its moves may time all.
MAX_WORK = 10**7  # Moves × the jobs that each goes over, where no deadline limits them.
UNCOMPILED_SECONDS = 1e-6  # For a job of a move, in plain Python.
JOBS_A_STEP = 200  # Going over so many jobs of a lane counts as one step of a limit.


def _one_job() -> tuple[Plan, Costs]:
    instance, job = Instance([[1]]), np.array([0])
    plan = Plan(instance, Lanes.of(instance), job, job, np.ones(1))
    return plan, linear_costs(instance, OrderTable.of(instance))


def _example_sequences() -> tuple[object, ...]:
    return *_sequences(*_one_job()), np.zeros((1, 1)), np.zeros(1)


def _example_list() -> tuple[object, ...]:
    return *_job_list(*_one_job()), np.zeros((1, 1)), np.zeros(1)


EXCHANGE = Kernel(sequences.exchange, _example_sequences)
REORDER = Kernel(first_free.reorder, _example_list)


def exchanges_apply(instance: Instance, orders: OrderTable) -> bool:
    """Whether no job counts twice or waits for another, and lanes are single."""
    lanes = Lanes.of(instance)
    fits = len(lanes) * instance.num_jobs <= MAX_CELLS and (lanes.width == 1).all()
    return bool(fits) and orders.single and orders.disjoint


def one_list_applies(instance: Instance) -> bool:
    """Whether, besides that, each job may as well take the first free machine."""
    few = instance.num_machines > 1 and instance.allowed.size <= MAX_LISTED
    return few and instance.identical and not instance.has_families


def exchange_runs(
    plan: Plan,
    orders: OrderTable,
    costs: Costs,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
    latest: float = math.inf,
) -> Plan:
    """Tries that many moves, none with an end after ``latest``.

    A job that is cut first moves whole to the place of its largest piece.
    """
    n, plan = plan.instance.num_jobs, plan.whole()
    state, data, menu = _sequences(plan, _of_jobs(costs, orders))
    data = data._replace(latest=float(latest))
    length = 20 + 2 * n / len(plan.lanes)  # Drawing a move takes as long as 20 jobs.

    def walk(draws: Floats, slack: Floats) -> float:
        EXCHANGE(state, data, menu, draws, slack)
        return float(state.values[0])

    _anneal(EXCHANGE, walk, len(sequences.DRAWS), n, length, steps, rng, deadline)
    lane, position = state.best
    job = np.argsort(position, kind="stable")
    return replace(plan, lane=lane[job], job=job)


def reorder_list(
    plan: Plan,
    orders: OrderTable,
    costs: Costs,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
) -> Plan:
    """Does the same on one list, whose jobs each take the first free machine."""
    n, plan = plan.instance.num_jobs, plan.whole()
    state, data = _job_list(plan, _of_jobs(costs, orders))
    length = 10 + n * (1 + len(plan.lanes)) / 6

    def walk(draws: Floats, slack: Floats) -> float:
        REORDER(state, data, draws, slack)
        return float(state.cost[first_free.CURRENT, n])

    _anneal(REORDER, walk, len(first_free.DRAWS), n, length, steps, rng, deadline)
    found = list_schedule(plan.instance, state.jobs[first_free.BEST])
    lanes = Lanes.of(plan.instance)
    return replace(plan, lanes=lanes, lane=found.machine, job=found.job)


def _anneal(
    kernel: Kernel,
    walk: Walk,
    draws: int,
    jobs: int,
    length: float,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
) -> None:
    """Cools by a kernel whose every move goes over about ``length`` jobs."""
    if math.isinf(deadline.remaining):
        steps = min(steps, int(MAX_WORK / length))

    def counted(drawn: Floats, slack: Floats) -> float:
        kernel.ready(min(deadline.real_seconds, UNCOMPILED_SECONDS * steps * length))
        deadline.clock.count(len(slack) * length / JOBS_A_STEP)
        return walk(drawn, slack)

    cool(counted, draws=draws, steps=steps, jobs=jobs, rng=rng, deadline=deadline)


def _of_jobs(costs: Costs, orders: OrderTable) -> Costs:
    """Gives each job the cost of its order, or none."""
    order = np.zeros(orders.num_jobs, np.int64)
    order[orders.job] = orders.order
    costs, free = costs.take(order), np.bincount(orders.job, minlength=len(order)) == 0
    costs.weight[free], costs.table[free] = 0, 0
    return costs


def _data(instance: Instance, costs: Costs) -> JobData:
    p, s, r = (table.T.copy() for table in distinct_rows(instance))
    return JobData(p, s, r, batches(instance), costs, math.inf)


def _job_list(plan: Plan, costs: Costs) -> tuple[first_free.JobList, JobData]:
    """Lists the jobs as they start."""
    timed, n = plan.schedule(), len(plan.job)
    state = first_free.JobList(
        jobs=np.stack([timed.job[np.lexsort((timed.end, timed.start))]] * 3),
        cost=np.zeros((2, n + 1)),
        free=np.zeros((2, n + 1, len(plan.lanes))),
        least=np.zeros(1),
    )
    data = _data(plan.instance, costs)
    first_free.run_from(state, data, first_free.CURRENT, 0, n)
    state.least[0] = state.cost[first_free.CURRENT, n]
    return state, data


def _sequences(plan: Plan, costs: Costs) -> tuple[Sequences, JobData, moves.Menu]:
    data, m, n = _data(plan.instance, costs), len(plan.lanes), len(plan.job)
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
    return state, data, moves.Menu.of(data.processing + data.setup, m)
