"""The oracle for each kind of instance.

None of them rounds beyond adding floats of one sign, so they hold for any range.
"""

from tests.batching import optima as batching
from tests.intervals.optima import (
    nonpreemptive_optimum,
    preemptive_optimum,
    split_optimum,
)
from tests.splitting import optima as splitting


def bracket(instance):
    """Returns a lower and an upper bound on the optimum.

    They differ only in preemptive mode with setups, on several machines.
    """
    if instance.mode == "nonpreemptive":
        optimum = nonpreemptive_optimum(instance)
    elif instance.mode == "split" or instance.num_machines == 1:
        optimum = _split(instance.replace(mode="split"))
    elif not instance.has_setups:
        optimum = preemptive_optimum(instance)
    else:
        without_setups = preemptive_optimum(instance.replace(setup=0))
        lower = max(without_setups, _split(instance.replace(mode="split")))
        return lower, nonpreemptive_optimum(instance)
    return optimum, optimum


def _split(instance):
    if instance.identical and not instance.has_releases:
        if instance.objective == "makespan":
            return float(batching.optimum(instance))
        if not (instance.has_families or instance.orders):
            return splitting.optimum(instance)
    return split_optimum(instance)
