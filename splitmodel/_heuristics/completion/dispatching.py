"""A dispatching rule, for release dates and families."""

import numpy as np

from splitmodel._heuristics.plan import Lanes, Plan
from splitmodel._problem import (
    Instance,
    Ints,
    OrderTable,
    batches,
    distinct_rows,
    ratio,
)
from splitmodel._solvers import Deadline

WINDOW = 1000  # The jobs to choose from: the first of the list that are left.


def dispatch(
    instance: Instance,
    lanes: Lanes,
    orders: OrderTable,
    jobs: Ints,
    aversion: float,
    deadline: Deadline,
) -> Plan | None:
    """Gives the lane that is free first the job that takes least time for its weight.

    Time that is wasted counts ``aversion`` times: waiting for a release, a family's
    setup, and running slower than on the job's best machine. A lane passes the job
    on if another would end it much sooner, and sits out until that one starts.
    """
    p, s, r = distinct_rows(instance)
    own = np.where(instance.family < 0, s, 0)
    least, batch = (p + own).min(axis=0), batches(instance)
    share = np.maximum(least, 1e-100)  # Of the weight of its most urgent order.
    urgency = -orders.first(-orders.weight / orders.total(share))
    weight = share * np.maximum(urgency, 0)

    free, turn = np.zeros((2, len(lanes)))
    last, window = np.full(len(lanes), -1), jobs[:WINDOW].copy()
    lane, job = np.empty_like(jobs), np.empty_like(jobs)
    for k in range(len(jobs)):
        if deadline.expired:
            return None
        i = int(turn.argmin())
        row = min(i, len(p) - 1)
        taken = np.maximum(r[row, window] - turn[i], 0) + p[row, window]
        taken += np.where(batch[window] == last[i], 0, s[row, window])
        felt = aversion * taken - (aversion - 1) * least[window]
        place = ratio(felt, weight[window]).argmin()

        j = job[k] = window[place]
        ends = np.maximum(free, r[:, j]) + np.where(last == batch[j], 0, s[:, j])
        ends += p[:, j] / lanes.width
        chosen = lane[k] = i if ends[i] <= ends.min() + least[j] else ends.argmin()
        turn[i] = max(turn[i], free[chosen])
        turn[chosen] = free[chosen] = ends[chosen]
        last[chosen] = batch[j]
        if k + WINDOW < len(jobs):
            window[place] = jobs[k + WINDOW]
        else:
            window[place], window = window[-1], window[:-1]
    return Plan(instance, lanes, lane, job, np.ones(len(jobs)))
