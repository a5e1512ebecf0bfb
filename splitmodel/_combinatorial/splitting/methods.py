"""The methods for split jobs on identical machines, and what each asks of them."""

from dataclasses import dataclass

import numpy as np

from splitmodel._bounds.splitting import completion_bound
from splitmodel._combinatorial.splitting import balanced, equal, orders, scheme
from splitmodel._language import Scope
from splitmodel._problem import Floats, Instance, Result
from splitmodel._solvers import Context
from splitmodel._support import InputError, Range

NO_SETUPS = Scope(modes=["split"], unrelated=False, setups=False, orders=False)
SCOPE = Scope(
    modes=["split"],
    objectives=["weighted-completion"],
    unrelated=False,
    releases=False,
    families=False,
    orders=False,
)
MAX_PARTS = 1e100  # Of one job. Products of such numbers must stay finite.


class EqualSplit:
    def check(self, instance: Instance, name: str) -> None:
        NO_SETUPS.check(instance, name)
        waits = instance.has_releases and instance.objective.weighted
        if waits and (unequal := _first_difference(instance, instance.weight)):
            raise InputError(
                f"{name} needs equal weights where there are release dates, but "
                f"{unequal}. Choose split-interval."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        schedule = equal.equal_split(instance)
        return Result(schedule, schedule.value, 1.0)


class TwoMachines:
    def check(self, instance: Instance, name: str) -> None:
        _check_uniform_jobs(instance, name)
        if instance.num_machines > 2:
            raise InputError(
                f"{name} needs two machines, but this instance has "
                f"{instance.num_machines}. Choose fixed-machines or uniform-spt."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        schedule = balanced.two_machines(instance)
        return Result(schedule, schedule.value, 1.0)


@dataclass(frozen=True)
class FixedMachines:
    epsilon: float = 0.5

    def __post_init__(self) -> None:
        Range("epsilon", 0).check(self.epsilon)

    def check(self, instance: Instance, name: str) -> None:
        _check_uniform_jobs(instance, name)
        scheme.check_enumeration(instance, float(self.epsilon), name)

    def run(self, instance: Instance, context: Context) -> Result:
        return scheme.fixed_machines(instance, float(self.epsilon), context)


class GreedySplit:
    def check(self, instance: Instance, name: str) -> None:
        _check_uniform_jobs(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        schedule = balanced.greedy_split(instance)
        return Result(schedule, completion_bound(instance), 2 + balanced.ALPHA)


class UniformSPT:
    def check(self, instance: Instance, name: str) -> None:
        _check_uniform_jobs(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return orders.uniform_spt(instance)


@dataclass(frozen=True)
class UniformOrders:
    epsilon: float = 0.1

    def __post_init__(self) -> None:
        Range("epsilon", 0).check(self.epsilon)

    def check(self, instance: Instance, name: str) -> None:
        _check_uniform_setups(instance, name)
        setup, longest = instance.setup[0, 0], int(instance.processing[0].argmax())
        if 0 < setup < instance.processing[0, longest] / MAX_PARTS:
            raise InputError(
                f"{name} cannot count the parts of job {instance.jobs[longest]!r}, "
                "which is over 1e100 setups long. Choose split-orders."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        return orders.uniform_orders(instance, float(self.epsilon), context.deadline)


class SplitOrders:
    def check(self, instance: Instance, name: str) -> None:
        SCOPE.check(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return orders.split_orders(instance)


def _check_uniform_setups(instance: Instance, name: str) -> None:
    """Refuses all but P|s, split|Σ wC."""
    SCOPE.check(instance, name)
    if unequal := _first_difference(instance, instance.setup[0]):
        raise InputError(
            f"{name} needs one setup time for all jobs, but {unequal}. Give one "
            "(--setup S), or choose split-orders."
        )


def _check_uniform_jobs(instance: Instance, name: str) -> None:
    """Refuses all but P|s, split|Σ C, where the common weight may be any."""
    _check_uniform_setups(instance, name)
    if unequal := _first_difference(instance, instance.weight):
        raise InputError(
            f"{name} needs equal weights, but {unequal}. Choose uniform-orders."
        )


def _first_difference(instance: Instance, values: Floats) -> str | None:
    """Describes the first job whose value is not that of the first job, if any."""
    if not (j := int(np.argmax(values != values[0]))):
        return None
    first, other = (repr(float(values[k])).removesuffix(".0") for k in (0, j))
    jobs = instance.jobs
    return f"job {jobs[j]!r} has {other} and job {jobs[0]!r} has {first}"
