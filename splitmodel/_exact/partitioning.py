"""Whole jobs and a sum of their costs, by the path bound and set partitioning.

At the path bound's prices, a machine's set of jobs has a reduced cost: its cost, less
its earnings, less the cost of the machine's cheapest path. A schedule costs the bound
plus its sets' reduced costs, and none of these is negative. So a schedule within some
slack of the bound uses only sets within that slack (Baldacci, Christofides and Mingozzi
2008). They are listed, and a MILP picks the best of them that partition the jobs. If
there are none, the slack is a new bound, and it grows.
"""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from splitmodel._bounds.paths.relaxation import (
    ROUNDING,
    Onward,
    WholeJobs,
    summed_orders,
)
from splitmodel._bounds.paths.sums import Priced, best_prices, suits_paths
from splitmodel._exact.columns import Columns, Sequences, list_columns
from splitmodel._exact.milp import SOLVER_TOLERANCE, first_schedule, least_value
from splitmodel._language import Scope
from splitmodel._problem import (
    ANY_SUM,
    Bools,
    Floats,
    Instance,
    Result,
    Schedule,
    integral_optimum,
    round_up,
)
from splitmodel._solvers import Context, Program, Solution

SCOPE = Scope(modes=["nonpreemptive"], objectives=ANY_SUM)
MAX_JOBS = 200
MAX_SEQUENCES = 1_500_000  # That one machine's list may keep.
MAX_COLUMNS = 60_000  # Of the MILP.
PRICING_SHARE = 0.4  # Of the time.
FIRST_SLACK = 1e-5  # As a share of the schedule's value.
FEW_COLUMNS, FAST_GROWTH, SLOW_GROWTH = 1000, 2.5, 1.4
ALMOST_ONE = 0.99
MARGIN = 1e-4  # The models reach this share beyond the slack, for a solver's errors.


def suits_partitioning(instance: Instance) -> bool:
    if not SCOPE.supports(instance) or instance.num_jobs > MAX_JOBS:
        return False
    return summed_orders(instance).single and suits_paths(instance)


def exact_partitioning(
    instance: Instance, context: Context, start: Schedule | None = None
) -> Result:
    """It may end early without a proof, if too many sets are about equally good."""
    best, deadline = first_schedule(instance, start), context.deadline
    bound = least_value(instance)
    pricing = deadline.within(PRICING_SHARE * deadline.remaining)
    if best.value > bound and (priced := best_prices(instance, best, pricing)):
        best, found = _close_gap(_Partitioning(priced, context), best)
        bound = max(bound, found)
    result = Result(best, min(bound, best.value))
    return replace(result, guarantee=1.0) if result.status == "optimal" else result


def _close_gap(model: "_Partitioning", best: Schedule) -> tuple[Schedule, float]:
    """Returns the best schedule and the best bound, once the slack has grown enough."""
    instance, slack = best.instance, FIRST_SLACK * best.value
    bound = round_up(instance, model.bound)
    unit = 1.0 if integral_optimum(instance) else 0.0
    while Result(best, bound).status != "optimal":
        closing = (
            best.value - ALMOST_ONE * unit - model.bound
        )  # It admits each better schedule.
        slack = min(max(slack, bound - model.bound), closing)
        if not (model.list_within(slack) and (answer := model.solve(slack))):
            break
        if answer.values is not None:
            best = min(best, model.schedule(answer.values), key=lambda s: s.value)
        if answer.status == "optimal":  # Beside whole numbers, its error may count.
            doubt = unit * SOLVER_TOLERANCE * model.reach(slack)
            return best, best.value - math.floor(doubt)
        if answer.status == "infeasible" and slack == closing:
            return best, best.value
        if answer.status != "infeasible":
            break
        reached = model.bound + slack
        bound = max(bound, math.floor(reached) + 1.0 if unit else reached)
        slack *= FAST_GROWTH if len(model.reduced) < FEW_COLUMNS else SLOW_GROWTH
    return best, bound


class _Partitioning:
    def __init__(self, priced: Priced, context: Context) -> None:
        relaxation, self.price, self.context = priced.relaxation, priced.price, context
        assert isinstance(relaxation, WholeJobs)
        self.instance, self.copies = relaxation.instance, relaxation.copies
        self.onward = [relaxation.onward(i, self.price) for i in range(relaxation.rows)]
        self.bound = priced.bound
        self.error = 4 * ROUNDING * (abs(self.price).sum() + abs(self.bound))

    def reach(self, slack: float) -> float:
        return slack * (1 + MARGIN) + self.error

    def list_within(self, slack: float) -> bool:
        """Lists each machine's sets within a slack. Tells whether it could."""
        self.lists: list[Columns] = []
        reduced = []
        for row, onward in enumerate(self.onward):
            if (found := self._list(row, onward, self.reach(slack))) is None:
                return False
            above = found.cost - found.jobs @ self.price - onward.least
            self.lists.append(found.take(above <= self.reach(slack)))
            reduced.append(above[above <= self.reach(slack)])
        self.reduced = np.concatenate(reduced)
        self.row = np.repeat(np.arange(len(reduced)), [len(r) for r in reduced])
        return True

    def _list(self, row: int, onward: Onward, reach: float) -> Columns | None:
        job = np.arange(len(self.price))
        may_follow = np.vstack([onward.may_follow, np.ones(len(job), bool)])

        def promising(layer: Sequences, end: Floats, cost: Floats) -> Bools:
            earned = (layer.jobs @ self.price)[:, None] + self.price
            least = cost - earned + onward.rest(job, end)
            return (least <= onward.least + reach) & may_follow[layer.last]

        deadline = self.context.deadline
        return list_columns(self.instance, row, promising, deadline, MAX_SEQUENCES)

    def solve(self, slack: float) -> Solution | None:
        """Seeks the best partition within a slack, unless the MILP is too large.

        Its LP comes first, whose own reduced costs rule out most columns.
        """
        jobs = sparse.csc_array(np.concatenate([found.jobs for found in self.lists]).T)
        rows = self.row == np.arange(len(self.lists))[:, None]
        matrix = sparse.vstack([jobs, sparse.csc_array(rows)], "csc", float)
        needed = np.append(np.ones(len(self.price)), np.full(len(rows), self.copies))
        cost = self.reduced / self.reach(slack)  # So 1 is too much.
        if (matrix.sum(axis=1) == 0).any():
            return Solution("infeasible")

        program = Program(
            matrix=matrix,
            cost=cost,
            row_lower=needed,
            row_upper=needed,
            upper=self.copies,
        )
        relaxed = self.context.solve(program)
        if relaxed.status == "infeasible" or relaxed.bound > 1:
            return Solution("infeasible")
        kept = np.ones(len(cost), bool)
        if relaxed.duals is not None:
            extra = cost - relaxed.duals @ matrix
            least = relaxed.duals @ needed + self.copies * np.minimum(extra, 0).sum()
            kept = least + np.maximum(extra, 0) <= 1
        if relaxed.status == "stopped" or kept.sum() > MAX_COLUMNS:
            return None
        if not kept.any():
            return Solution("infeasible")

        within_slack = sparse.csc_array(cost[None, kept])
        program = Program(
            matrix=sparse.vstack([matrix[:, kept], within_slack]),
            cost=cost[kept],
            row_lower=np.append(needed, -np.inf),
            row_upper=np.append(needed, 1),
            upper=np.where(jobs.sum(axis=0)[kept] == 0, self.copies, 1),
            integer=True,
        )
        answer = self.context.solve(program)
        if answer.values is None:
            return answer
        values = np.zeros(len(cost))
        values[kept] = answer.values
        return replace(answer, values=values)

    def schedule(self, values: Floats) -> Schedule:
        sequences = []
        for column in np.flatnonzero(values > 0.5):
            row = int(self.row[column])
            position = int(column - np.searchsorted(self.row, row))
            sequences.append((row, self.lists[row].sequence(position)))
        if self.instance.identical:
            sequences = list(enumerate(jobs for _, jobs in sequences if jobs))
        pieces = [(machine, job) for machine, jobs in sequences for job in jobs]
        return Schedule.from_sequence(self.instance, *zip(*pieces, strict=True))
