"""The oracle for each kind of instance.

None of them rounds beyond adding floats of one sign, so they hold for any range.
"""

from tests.batching import optima as batching
from tests.crosscheck.costs import OWN
from tests.intervals.optima import (
    nonpreemptive_optimum,
    preemptive_optimum,
    split_optimum,
)
from tests.lots.optima import enumerated_optimum
from tests.splitting import optima as splitting


def bracket(instance):
    """Returns a lower and an upper bound on the optimum.

    They differ only in preemptive mode with setups or lots, on several machines, and
    for a user's cost of jobs that may be cut anywhere.
    """
    if instance.objective in OWN:
        return _own_cost(instance)
    if instance.mode == "nonpreemptive":
        optimum = nonpreemptive_optimum(instance)
    elif instance.mode == "split" or instance.num_machines == 1:
        optimum = _split(instance.replace(mode="split"))
    elif not (instance.has_setups or instance.has_lots):
        optimum = preemptive_optimum(instance)
    else:
        without_setups = preemptive_optimum(instance.replace(setup=0))
        lower = max(without_setups, _split(instance.replace(mode="split")))
        return lower, nonpreemptive_optimum(instance)
    return optimum, optimum


def _own_cost(instance):
    whole = enumerated_optimum(instance.replace(mode="nonpreemptive"))
    if instance.mode == "nonpreemptive":
        return whole, whole
    if not instance.lot.all():
        return 0, whole
    split = enumerated_optimum(instance.replace(mode="split"))
    return split, split if instance.mode == "split" else whole


def _split(instance):
    if instance.lot.any():
        return enumerated_optimum(instance)
    plain = instance.objective != "weighted-tardiness" and not instance.has_lots
    if plain and instance.identical and not instance.has_releases:
        if instance.objective == "makespan":
            return float(batching.optimum(instance))
        if not (instance.has_families or instance.orders):
            return splitting.optimum(instance)
    return split_optimum(instance)
