"""Two greedy rules: a free lane picks its job, or each job in turn picks its lanes."""

import numpy as np

from splitmodel._heuristics.plan import MAX_PIECES, Lanes, Plan
from splitmodel._problem import (
    Floats,
    Instance,
    Ints,
    OrderTable,
    batches,
    distinct_rows,
    least_sizes,
    paid_setup,
    ratio,
)
from splitmodel._solvers import Deadline

WINDOW = 1000  # The jobs to choose from: the first of the list that are left.
TINY = 1e-100  # Stands in for a size of zero, so that each order has work to share.
TIE_BREAK = 1e-9  # Keeps a job's own end in the cost, however light the job is.


def dispatch(
    instance: Instance,
    lanes: Lanes,
    orders: OrderTable,
    jobs: Ints,
    idle_penalty: float,
    deadline: Deadline,
) -> Plan | None:
    """Gives the lane that is free first the job that takes least time for its weight.

    Wasted time counts ``idle_penalty`` times: waiting for a release, a family's setup,
    and running slower than on the job's best machine. A lane passes the job on
    if another would end it much sooner, and sits out until that one starts.
    """
    p, s, r = distinct_rows(instance)
    least, batch = least_sizes(instance), batches(instance)
    share = np.maximum(least, TINY)  # Of the weight of its most urgent order.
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
        taken += paid_setup(s[row, window], batch[window], last[i])
        penalised = idle_penalty * taken - (idle_penalty - 1) * least[window]
        place = ratio(penalised, weight[window]).argmin()

        j = job[k] = window[place]
        ends = np.maximum(free, r[:, j]) + paid_setup(s[:, j], batch[j], last)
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


def place_in_turn(
    instance: Instance,
    lanes: Lanes,
    jobs: Ints,
    weight: Floats,
    delay_weight: float,
    deadline: Deadline,
) -> Plan | None:
    """Puts each job where it costs least, counting the delay to the jobs after it.

    A unit of a lane's time costs the weight that is still to come, per lane, times
    ``delay_weight``. So a job is split, or runs on a slow machine, only if that pays.
    """
    p, s, r = (table.T for table in distinct_rows(instance))
    batch, to_come = batches(instance), weight[jobs][::-1].cumsum()[::-1] - weight[jobs]
    prices = delay_weight * to_come / len(lanes)
    widest = max(1, MAX_PIECES // len(jobs)) if instance.mode == "split" else 1
    free, last = np.zeros(len(lanes)), np.full(len(lanes), -1)

    used, fractions = [], []
    for j, price in zip(jobs.tolist(), prices.tolist(), strict=True):
        if deadline.expired:
            return None

        # Delaying later jobs has this share of the cost, and the job's end the rest.
        delay = price / (price + weight[j]) * (1 - TIE_BREAK) if price > 0 else 0.0
        start, setup = np.maximum(free, r[j]), paid_setup(s[j], batch[j], last)
        ready, length = start + setup, p[j] / lanes.width
        cost = (1 - delay) * start + setup + length
        chosen, fraction = cost.argmin(keepdims=True), np.ones(1)
        if widest > 1 and length[chosen[0]] > 0:
            offered = np.argsort(cost)[:widest]
            offered = offered[(length[offered] > 0) & (length[offered] < np.inf)]
            fraction = _shares(ready[offered], length[offered], start[offered], delay)
            chosen = offered[: len(fraction)]

        free[chosen], last[chosen] = ready[chosen] + fraction * length[chosen], batch[j]
        used.append(chosen)
        fractions.append(fraction)

    job = np.repeat(jobs, [len(chosen) for chosen in used])
    return Plan(instance, lanes, np.concatenate(used), job, np.concatenate(fractions))


def _shares(ready: Floats, length: Floats, start: Floats, delay: float) -> Floats:
    """Splits a job over the first few lanes so that its pieces end together."""
    ready, start, rate = ready - ready[0], start - ready[0], 1 / length
    end = (1 + (ready * rate).cumsum()) / rate.cumsum()
    cost = end + delay * (end * np.arange(len(end)) - start.cumsum())
    cost[1:][end[1:] <= np.maximum.accumulate(ready)[1:]] = np.inf
    count = cost.argmin() + 1
    return (end[count - 1] - ready[:count]) * rate[:count]
