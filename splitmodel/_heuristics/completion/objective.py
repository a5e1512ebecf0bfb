"""An instance's objective, as the constructions and the kernels see it."""

import math

import numpy as np

from splitmodel._heuristics.completion.lists.costs import Costs
from splitmodel._language import Scope
from splitmodel._problem import (
    WEIGHTED_COMPLETION,
    WEIGHTED_TARDINESS,
    Floats,
    Instance,
    OrderTable,
    Schedule,
    SumOfCosts,
    earliest_completion,
    horizon,
    integral_optimum,
    order_due_dates,
)
from splitmodel._solvers import Deadline

WITHOUT_DATES = Scope(objectives=WEIGHTED_COMPLETION, lots=True)
BUILT_IN = Scope(objectives=[WEIGHTED_COMPLETION, WEIGHTED_TARDINESS], lots=True)
MAX_POINTS, MAX_CELLS = 4096, 2_000_000  # Of a table of costs.
POINTS_A_LOOK = 8  # Between two looks at the deadline.
REACH = 1.5  # How far such a table goes, in makespans of a good schedule.


def order_table(instance: Instance) -> OrderTable:
    """Returns what the objective sums over. A user's own sees only the jobs."""
    if BUILT_IN.supports(instance):
        return OrderTable.of(instance)
    jobs = np.arange(instance.num_jobs)
    return OrderTable(np.array(instance.weight), jobs, jobs, len(jobs))


def due_dates(instance: Instance) -> Floats | None:
    """Returns the due dates of ``order_table``, if there are any that may count."""
    due = order_due_dates(instance) if BUILT_IN.supports(instance) else instance.due
    return None if WITHOUT_DATES.supports(instance) or np.isinf(due).all() else due


def linear_costs(instance: Instance, orders: OrderTable) -> Costs:
    """Returns the costs of a built-in objective, or the nearest to a user's own."""
    weight, due = orders.weight.astype(float), np.zeros(len(orders))
    if (dates := due_dates(instance)) is not None:
        weight, due = weight * np.isfinite(dates), np.where(dates < np.inf, dates, 0)
    return Costs(weight, due, np.zeros((len(orders), 0)), 1.0, dates is not None)


def costs_of(schedule: Schedule, orders: OrderTable, deadline: Deadline) -> Costs:
    """Returns ``linear_costs``, with a table for a user's cost of each job.

    Its step is a power of two, so that whole times lie on the grid if they are few.
    """
    instance, costs = schedule.instance, linear_costs(schedule.instance, orders)
    objective, reach = instance.objective, REACH * schedule.makespan
    if BUILT_IN.supports(instance) or not isinstance(objective, SumOfCosts):
        return costs

    points = max(2, min(MAX_POINTS, MAX_CELLS // len(orders)))
    step = 2.0 ** math.ceil(math.log2(reach / points or 1))
    if integral_optimum(instance.replace(objective="makespan")):
        step = max(step, 1.0)
    times = [*np.arange(0, reach + step, step), max(reach + step, horizon(instance))]
    earliest = earliest_completion(instance)
    columns: list[Floats] = []
    for time in times:
        if len(columns) % POINTS_A_LOOK == 0 and deadline.expired:
            return costs
        with np.errstate(all="ignore"):
            columns.append(objective.costs(instance, np.maximum(earliest, time)))
    table = np.column_stack(columns)
    table[~np.isfinite(table)] = np.inf
    return costs._replace(table=np.ascontiguousarray(table), step=step, flat=True)
