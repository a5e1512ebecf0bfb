"""The sequence of the orders, with each piece on its machine."""

import numpy as np

from splitmodel._heuristics.plan import Plan
from splitmodel._problem.arrays import Bools, Floats, Ints
from splitmodel._problem.goals import Goals
from splitmodel._problem.instance import Instance
from splitmodel._problem.smith import ratio
from splitmodel._solvers.deadline import Deadline

WINDOW = 100  # The goals that are shuffled at one time.
MAX_CELLS = 4_000_000


def permutation_applies(instance: Instance, goals: Goals) -> bool:
    """Whether some best sequence runs the goals in one order on all machines, and
    each goal takes the same time wherever it stands."""
    return goals.disjoint and not (instance.has_releases or instance.has_families)


def permute(
    plan: Plan, goals: Goals, steps: int, rng: np.random.Generator, deadline: Deadline
) -> Plan:
    """Anneals the order of the goals, as in a concurrent open shop."""
    used, lane = np.unique(plan.lane, return_inverse=True)
    if len(used) * len(goals) > MAX_CELLS:
        return plan

    goal = np.full(goals.num_jobs, len(goals))  # Jobs of no goal run last.
    goal[goals.job] = goals.goal
    goal = goal[plan.job]
    setup = plan.instance.setup[plan.machine, plan.job]
    load = np.zeros((len(used), len(goals) + 1))
    np.add.at(load, (lane, goal), setup + plan.fraction * plan.processing)
    visits = np.zeros(load.shape, dtype=bool)
    visits[lane, goal] = True

    shop = load, visits, goals.weight
    current = np.argsort(goals.latest(plan.schedule().completion), kind="stable")
    starts = current, _from_the_back(load[:, :-1], goals.weight, deadline)
    order = min(starts, key=lambda order: _costs(*shop, order, 0).sum())

    n = len(order)
    each = max(min(n, WINDOW), steps // (1 if n <= WINDOW else 2 * n // WINDOW + 1))
    lows = np.arange(0, max(1, n - WINDOW // 2), WINDOW // 2)
    for low in rng.permutation(lows)[: max(1, steps // each)]:
        if deadline.expired:
            break
        busy = load[:, order[:low]].sum(axis=1, keepdims=True)
        _anneal(*shop, order[low : low + WINDOW], busy, each, rng, deadline)

    place = np.append(np.argsort(order), n)
    return plan.take(np.lexsort((plan.job, place[goal])))


def _from_the_back(load: Floats, weight: Floats, deadline: Deadline) -> Ints:
    """Puts last the goal of least weight per unit of the busiest lane's time.

    This is the primal-dual rule of Mastrolilli et al. (2010).
    """
    total, weight, order = load.sum(axis=1), weight.copy(), np.arange(len(weight))
    for end in range(len(order), 1, -1):
        if deadline.expired:
            break
        left = order[:end]
        length = load[total.argmax(), left]
        price = ratio(weight[left], length)
        last = int(price.argmin())
        if price[last] < np.inf:
            weight[left] -= price[last] * length
        total -= load[:, left[last]]
        left[[last, -1]] = left[[-1, last]]
    return order


def _costs(
    load: Floats, visits: Bools, weight: Floats, order: Ints, busy: Floats | float
) -> Floats:
    ends = busy + load[:, order].cumsum(axis=1)
    return weight[order] * (ends * visits[:, order]).max(axis=0)


def _anneal(
    load: Floats,
    visits: Bools,
    weight: Floats,
    order: Ints,
    busy: Floats,
    steps: int,
    rng: np.random.Generator,
    deadline: Deadline,
) -> None:
    """Takes goals out of ``order`` and draws their new places, ever more greedily."""
    n, current = len(order), order.copy()
    least = _costs(load, visits, weight, order, busy).sum()
    typical = np.median(weight[order]) * load[:, order].max(axis=0).mean()
    heats = typical * min(0.3, 0.004 * steps / n) * np.linspace(1, 0, steps) ** 2
    ends, cost = np.repeat(busy, n, axis=1), np.empty(n)

    for heat, out in zip(heats, rng.integers(n, size=steps), strict=True):
        if deadline.expired:
            break
        goal = current[out]
        current[out:-1] = current[out + 1 :]
        rest = current[:-1]
        ends[:, 1:] = busy + load.take(rest, axis=1).cumsum(axis=1)
        later, there = ends + load[:, goal, None], visits.take(rest, axis=1)
        ahead = weight[rest] * (ends[:, 1:] * there).max(axis=0)
        behind = weight[rest] * (later[:, 1:] * there).max(axis=0)

        cost[:] = weight[goal] * later[visits[:, goal]].max(axis=0) + behind.sum()
        cost[1:] += (ahead - behind).cumsum()
        place = (cost - heat * rng.gumbel(size=n)).argmin()
        current[place + 1 :] = current[place:-1]
        current[place] = goal
        if cost[place] < least:
            least, order[:] = cost[place], current
