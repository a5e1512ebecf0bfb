"""The sequence of the orders, with each piece on its machine."""

import numpy as np

from splitmodel._heuristics.plan import Plan
from splitmodel._language import Scope
from splitmodel._problem import Bools, Floats, Instance, Ints, OrderTable, ratio
from splitmodel._solvers import Deadline

WINDOW = 100  # The orders that are shuffled at one time.
MAX_CELLS = 4_000_000  # Of the table of lanes and orders.
# Here a job takes the same time wherever it stands, and waits for nothing but its lane.
FIXED_LENGTHS = Scope(objectives="weighted-completion", releases=False, families=False)


def permutation_applies(instance: Instance, orders: OrderTable) -> bool:
    """Whether some best schedule runs the orders in one sequence on all machines."""
    return orders.disjoint and FIXED_LENGTHS.supports(instance)


def permute(
    plan: Plan,
    orders: OrderTable,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
) -> Plan:
    """Anneals the sequence of the orders, as in a concurrent open shop."""
    used, lane = np.unique(plan.lane, return_inverse=True)
    if len(used) * len(orders) > MAX_CELLS:
        return plan

    order = np.full(orders.num_jobs, len(orders))  # Jobs of no order run last.
    order[orders.job] = orders.order
    order = order[plan.job]
    setup = plan.instance.setup[plan.machine, plan.job]
    load = np.zeros((len(used), len(orders) + 1))
    np.add.at(load, (lane, order), setup + plan.fraction * plan.processing)
    visits = np.zeros(load.shape, dtype=bool)
    visits[lane, order] = True

    shop = load, visits, orders.weight
    current = np.argsort(orders.latest(plan.schedule().completion), kind="stable")
    starts = current, _from_the_back(load[:, :-1], orders.weight, deadline)
    sequence = min(starts, key=lambda sequence: _costs(*shop, sequence, 0).sum())

    n = len(sequence)
    each = max(min(n, WINDOW), steps // (1 if n <= WINDOW else 2 * n // WINDOW + 1))
    lows = np.arange(0, max(1, n - WINDOW // 2), WINDOW // 2)
    for low in rng.permutation(lows)[: max(1, steps // each)]:
        if deadline.expired:
            break
        busy = load[:, sequence[:low]].sum(axis=1, keepdims=True)
        _anneal(*shop, sequence[low : low + WINDOW], busy, each, rng, deadline)

    place = np.append(np.argsort(sequence), n)
    return plan.take(np.lexsort((plan.job, place[order])))


def _from_the_back(load: Floats, weight: Floats, deadline: Deadline) -> Ints:
    """Puts last the order of least weight per unit of the busiest lane's time.

    This is the primal-dual rule of Mastrolilli et al. (2010).
    """
    total, weight, sequence = load.sum(axis=1), weight.copy(), np.arange(len(weight))
    for end in range(len(sequence), 1, -1):
        if deadline.expired:
            break
        left = sequence[:end]
        length = load[total.argmax(), left]
        price = ratio(weight[left], length)
        last = int(price.argmin())
        if price[last] < np.inf:
            weight[left] -= price[last] * length
        total -= load[:, left[last]]
        left[[last, -1]] = left[[-1, last]]
    return sequence


def _costs(
    load: Floats, visits: Bools, weight: Floats, sequence: Ints, busy: Floats | float
) -> Floats:
    ends = busy + load[:, sequence].cumsum(axis=1)
    return weight[sequence] * (ends * visits[:, sequence]).max(axis=0)


def _anneal(
    load: Floats,
    visits: Bools,
    weight: Floats,
    sequence: Ints,
    busy: Floats,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
) -> None:
    """Takes orders out of ``sequence`` and draws new places, ever more greedily."""
    n, current = len(sequence), sequence.copy()
    least = _costs(load, visits, weight, sequence, busy).sum()
    typical = np.median(weight[sequence]) * load[:, sequence].max(axis=0).mean()
    hottest = typical * min(0.3, 0.004 * steps / n)
    temperatures = hottest * np.linspace(1, 0, steps) ** 2
    ends, cost = np.repeat(busy, n, axis=1), np.empty(n)

    for temperature, out in zip(temperatures, rng.integers(n, size=steps), strict=True):
        if deadline.expired:
            break
        order = current[out]
        current[out:-1] = current[out + 1 :]
        rest = current[:-1]
        ends[:, 1:] = busy + load.take(rest, axis=1).cumsum(axis=1)
        later, there = ends + load[:, order, None], visits.take(rest, axis=1)
        ahead = weight[rest] * (ends[:, 1:] * there).max(axis=0)
        behind = weight[rest] * (later[:, 1:] * there).max(axis=0)

        cost[:] = weight[order] * later[visits[:, order]].max(axis=0) + behind.sum()
        cost[1:] += (ahead - behind).cumsum()
        place = (cost - temperature * rng.gumbel(size=n)).argmin()
        current[place + 1 :] = current[place:-1]
        current[place] = order
        if cost[place] < least:
            least, sequence[:] = cost[place], current
