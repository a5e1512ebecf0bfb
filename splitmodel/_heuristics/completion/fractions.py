"""The best fractions for given pieces in a given sequence."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from splitmodel._heuristics.failures import noting_failure
from splitmodel._heuristics.plan import Plan, best
from splitmodel._problem import Floats, Ints, OrderTable, Schedule, batches, paid_setup
from splitmodel._solvers import Context, Program
from splitmodel._support import SolverError

MAX_PIECES = 30_000


def rebalance(schedule: Schedule, context: Context) -> Schedule:
    """Chooses the best fractions by an LP, and drops the pieces that it empties."""
    plan = Plan.of(schedule)
    if plan is None or not schedule.instance.num_jobs < len(plan.job) <= MAX_PIECES:
        return schedule
    if context.deadline.expired or schedule.value == 0:
        return schedule

    values = None
    with noting_failure("rebalance", context):
        solution = context.solve(_program(plan, schedule.makespan))
        if solution.status in ("infeasible", "undecided"):
            raise SolverError(f"{context.solver.name} calls a feasible LP infeasible.")
        values = solution.values
    if values is None:
        return schedule
    fraction = values[: len(plan.job)]
    if np.bincount(plan.job, fraction).min() < 0.5:  # The solver stopped early.
        return schedule
    return best(schedule, replace(plan, fraction=fraction).schedule())


def _program(plan: Plan, unit: float) -> Program:
    """States the LP over fractions, ends of pieces, of jobs and of orders."""
    instance, orders, size = plan.instance, OrderTable.of(plan.instance), len(plan.job)
    before = _previous(plan.lane)
    batch = batches(instance)[plan.job]
    previous = np.where(before >= 0, batch[before], -1)
    setup = paid_setup(instance.setup[plan.machine, plan.job], batch, previous) / unit
    release = instance.release[plan.machine, plan.job] / unit

    n, pieces = instance.num_jobs, sparse.eye_array(size)
    work, of_job = sparse.diags_array(-plan.processing / unit), pick(plan.job, n)
    of_order, zeros = pick(orders.order, len(orders)), np.zeros(size)
    rows: list[tuple[list[object], Floats]] = [  # Blocks, and their lower bounds.
        ([of_job.T, None, None, None], np.ones(n)),
        ([work, pieces, None, None], release + setup),
        ([work, pieces - pick(before, size), None, None], setup),
        ([None, -pieces, of_job, None], zeros),
        ([None, None, -pick(orders.job, n), of_order], np.zeros(len(orders.job))),
    ]
    if instance.mode == "preemptive":
        after_last = pieces - pick(_previous(plan.job), size)
        rows.append(([work, after_last, None, None], zeros))

    matrix = sparse.block_array([blocks for blocks, _ in rows])
    return Program(
        matrix=matrix,
        cost=np.append(np.zeros(2 * size + n), orders.weight / orders.weight.max()),
        row_lower=np.concatenate([lower for _, lower in rows]),
        row_upper=np.where(np.arange(matrix.shape[0]) < n, 1, np.inf),
        magnitude=1.0,
    )


def _previous(group: Ints) -> Ints:
    """Returns for each position the one before it in the same group, or -1."""
    by_group = np.argsort(group, kind="stable")
    follows = np.diff(group[by_group]) == 0
    previous = np.full(len(group), -1)
    previous[by_group[1:][follows]] = by_group[:-1][follows]
    return previous


def pick(column: Ints, width: int) -> sparse.coo_array:
    """Returns the matrix with a one in the given column of each row, or none for -1."""
    row = np.flatnonzero(column >= 0)
    entries = np.ones(len(row)), (row, column[row])
    return sparse.coo_array(entries, shape=(len(column), width))
