"""Among schedules of one makespan, one with less weighted tardiness."""

from dataclasses import replace

import numpy as np

from splitmodel._heuristics import completion
from splitmodel._heuristics.completion import whole_jobs
from splitmodel._heuristics.completion.objective import linear_costs
from splitmodel._heuristics.plan import LEAST_GAIN, Lanes, Plan
from splitmodel._heuristics.subinstance import of_jobs
from splitmodel._language import Scope
from splitmodel._problem import (
    LARGEST,
    MAKESPAN,
    WEIGHTED_TARDINESS,
    Floats,
    Instance,
    Order,
    OrderTable,
    Schedule,
    distinct_rows,
    order_due_dates,
    verify,
)
from splitmodel._solvers import Context

MAX_PIECES = 20_000  # With more, each machine is only sorted by due date.
FEW_JOBS = 5  # These need no machine code.
STEPS_A_PIECE = 200, 5000  # Of a short annealing and of a long one.
OVERRUN_WEIGHT = 1e5  # Of a time that must be kept, as a multiple of all weights.
SCOPE = Scope(objectives=MAKESPAN, lots=True)


def has_ties(instance: Instance) -> bool:
    """Whether due dates can tell schedules of one value apart."""
    return SCOPE.supports(instance) and bool((order_due_dates(instance) < np.inf).any())


def prepare_ties(instance: Instance) -> None:
    """Starts compiling, if ``less_tardy`` will need it."""
    if has_ties(instance) and instance.num_jobs > FEW_JOBS:
        whole_jobs.EXCHANGE.prepare()


def less_tardy(schedule: Schedule, context: Context) -> Schedule:
    """Returns a feasible schedule that ends no later, and is no more tardy."""
    limit = schedule.makespan * (1 + LEAST_GAIN)
    for step in (_by_due_date, _exchange_pieces, _cut_anew):
        if _tardiness(schedule) == 0:
            break
        found = step(schedule, replace(context, progress=None, notes=[]))
        gains = _tardiness(found) < _tardiness(schedule) * (1 - LEAST_GAIN)
        if gains and found.makespan <= limit and not verify(found.instance, found):
            schedule = found
    return schedule


def _tardiness(schedule: Schedule) -> float:
    return WEIGHTED_TARDINESS.measure(schedule)


def _job_dates(instance: Instance) -> Floats:
    return OrderTable.of(instance).first(order_due_dates(instance))


def _by_due_date(schedule: Schedule, context: Context) -> Schedule:
    if (plan := Plan.of(schedule)) is None:
        return schedule
    due = _job_dates(schedule.instance)[plan.job]
    return plan.take(np.argsort(due, kind="stable")).schedule()


def _exchange_pieces(schedule: Schedule, context: Context) -> Schedule:
    """Moves pieces as if they were whole jobs, so that any lots stay as they are."""
    instance, deadline = schedule.instance, context.deadline
    if schedule.copies.sum(dtype=float) > MAX_PIECES or deadline.expired:
        return schedule

    pieces = schedule.expanded()
    twin, turn = _pieces_as_jobs(pieces), np.lexsort((pieces.start, pieces.end))
    used, lane = np.unique(pieces.machine, return_inverse=True)
    if not instance.identical:
        used, lane = np.arange(instance.num_machines), pieces.machine
    if len(used) * len(pieces) > whole_jobs.MAX_CELLS:
        return schedule

    lanes, orders = Lanes(used, np.ones_like(used)), OrderTable.of(twin)
    plan = Plan(twin, lanes, lane[turn], turn, np.ones(len(turn)))
    costs, latest = linear_costs(twin, orders), schedule.makespan * (1 + LEAST_GAIN / 2)
    rng = np.random.default_rng(context.seed)
    for each in STEPS_A_PIECE:
        share, steps = deadline.within(0.7 * deadline.remaining), each * len(turn)
        plan = whole_jobs.exchange_runs(plan, orders, costs, steps, rng, share, latest)

    plan = plan.take(np.argsort(plan.ends(), kind="stable"))
    job, fraction = pieces.job[plan.job], pieces.fraction[plan.job]
    return Plan(instance, lanes, plan.lane, job, fraction).schedule()


def _pieces_as_jobs(pieces: Schedule) -> Instance:
    """Shares a job's weight out among its pieces. Preempted jobs keep their times."""
    instance, job = pieces.instance, pieces.job
    count = np.bincount(job)[job]
    weight = OrderTable.of(instance).job_weight[job] / count
    fixed = (count > 1) & (instance.mode == "preemptive")
    release = np.maximum(distinct_rows(instance)[2][:, job], pieces.start * fixed)
    return of_jobs(
        instance,
        job,
        fraction=pieces.fraction,
        release=release[0] if instance.identical else release,
        weight=np.where(fixed, _outweighing(weight.sum()), weight),
        due=np.where(fixed, pieces.end, _job_dates(instance)[job]),
        mode="nonpreemptive",
        objective=WEIGHTED_TARDINESS,
    )


def _cut_anew(schedule: Schedule, context: Context) -> Schedule:
    """Runs the search for weighted tardiness, with one more order that holds all jobs,
    is due at the makespan, and outweighs the others."""
    instance, deadline = schedule.instance, context.deadline
    settled = instance.mode == "nonpreemptive" and not instance.orders
    if settled or instance.has_lots or len(schedule) > MAX_PIECES or deadline.expired:
        return schedule

    dated = zip(
        WEIGHTED_TARDINESS.orders(instance), order_due_dates(instance), strict=True
    )
    orders = [Order(o.jobs, o.weight, due=due) for o, due in dated if due < np.inf]
    weight = _outweighing(sum(order.weight for order in orders))
    orders.append(Order(range(instance.num_jobs), weight, due=schedule.makespan))
    twin = instance.replace(orders=orders, objective=WEIGHTED_TARDINESS)
    few_rounds = replace(context, deadline=deadline.unhurried())
    found = completion.improve(replace(schedule, instance=twin), few_rounds)
    return replace(found, instance=instance)


def _outweighing(total: float) -> float:
    return min(OVERRUN_WEIGHT * total, LARGEST)
