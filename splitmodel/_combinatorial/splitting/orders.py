"""Three algorithms by way of orders (Correa et al. 2016, Section 2)."""

from dataclasses import replace
from itertools import accumulate

from splitmodel._bounds.splitting import completion_bound
from splitmodel._combinatorial.splitting.pieces import shortest_first
from splitmodel._combinatorial.splitting.reduction import list_schedule, to_orders
from splitmodel._combinatorial.splitting.sequencing import sequence_rounds
from splitmodel._problem import Instance, Result, smith_order
from splitmodel._solvers import Deadline

PATIENCE = 2 * 10**6  # Nodes times jobs: a few seconds of search.
MAX_NODES = 10**6  # The search holds them all in memory.


def split_orders(instance: Instance) -> Result:
    """List-schedules the orders by Smith's rule, for the factor 4 (Theorem 6)."""
    orders = to_orders(instance)
    sequence = smith_order(orders.length, instance.weight).tolist()
    schedule = list_schedule(instance, orders, sequence)
    return Result(schedule, completion_bound(instance), 4.0)


def uniform_spt(instance: Instance) -> Result:
    """Takes the shortest order first, which is optimal for the orders (Theorem 10)."""
    orders, m = to_orders(instance), instance.num_machines
    sequence = shortest_first(instance).tolist()
    bound = completion_bound(instance)
    if instance.has_setups:
        ends = accumulate(orders.parts[job] for job in sequence)
        cost = sum(-(-end // m) for end in ends) * orders.size[0] / orders.ticks
        bound = max(bound, instance.weight[0] * cost / 2)
    return Result(list_schedule(instance, orders, sequence), bound, 2.0)


def uniform_orders(instance: Instance, epsilon: float, deadline: Deadline) -> Result:
    """Sequences the orders within 1 + ε/2, for the factor 2 + ε (Theorem 9).

    A long search ends early if the bound proves that factor all the same. If a limit
    cuts it short before that, the guarantee is the ratio that the bound proves.
    """
    if not instance.has_setups:
        return replace(split_orders(instance), guarantee=2 + epsilon)

    orders, m = to_orders(instance), instance.num_machines
    smith = smith_order(orders.length, instance.weight)
    problem = [orders.parts[job] for job in smith], instance.weight[smith].tolist(), m
    bound = completion_bound(instance)
    for nodes in PATIENCE // instance.num_jobs, MAX_NODES:
        found = sequence_rounds(*problem, epsilon / 2, nodes, deadline)
        schedule = list_schedule(instance, orders, smith[found.sequence].tolist())
        bound = max(bound, found.bound * instance.setup[0, 0])
        ratio = Result(schedule, bound).ratio
        if ratio <= 2 + epsilon or deadline.expired:
            break
    return Result(schedule, bound, max(2 + epsilon, ratio))
