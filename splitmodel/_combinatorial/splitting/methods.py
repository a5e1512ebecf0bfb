"""The methods for split jobs on identical machines, and what each asks of them."""

from dataclasses import dataclass

from splitmodel._bounds.splitting import completion_bound
from splitmodel._combinatorial.splitting.balanced import (
    ALPHA,
    greedy_split,
    two_machines,
)
from splitmodel._combinatorial.splitting.equal import equal_split
from splitmodel._combinatorial.splitting.orders import (
    split_orders,
    uniform_orders,
    uniform_spt,
)
from splitmodel._combinatorial.splitting.problem import (
    SCOPE,
    check_uniform_jobs,
    check_uniform_setups,
    first_difference,
)
from splitmodel._combinatorial.splitting.scheme import check_enumeration, fixed_machines
from splitmodel._language import Scope
from splitmodel._problem import Instance, Result
from splitmodel._solvers import Context
from splitmodel._support import InputError, Range


class EqualSplit:
    def check(self, instance: Instance, name: str) -> None:
        scope = Scope(modes=["split"], unrelated=False, setups=False, orders=False)
        scope.check(instance, name)
        waits = instance.has_releases and instance.objective != "makespan"
        if waits and (unequal := first_difference(instance, instance.weight)):
            raise InputError(
                f"{name} needs equal weights where there are release dates, but "
                f"{unequal}. Choose split-interval."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        schedule = equal_split(instance)
        return Result(schedule, schedule.value, 1.0)


class TwoMachines:
    def check(self, instance: Instance, name: str) -> None:
        check_uniform_jobs(instance, name)
        if instance.num_machines > 2:
            raise InputError(
                f"{name} needs two machines, but this instance has "
                f"{instance.num_machines}. Choose fixed-machines or uniform-spt."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        schedule = two_machines(instance)
        return Result(schedule, schedule.value, 1.0)


@dataclass(frozen=True)
class FixedMachines:
    epsilon: float = 0.5

    def __post_init__(self) -> None:
        Range("epsilon", 0).check(self.epsilon)

    def check(self, instance: Instance, name: str) -> None:
        check_uniform_jobs(instance, name)
        check_enumeration(instance, float(self.epsilon), name)

    def run(self, instance: Instance, context: Context) -> Result:
        return fixed_machines(instance, float(self.epsilon), context)


class GreedySplit:
    def check(self, instance: Instance, name: str) -> None:
        check_uniform_jobs(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return Result(greedy_split(instance), completion_bound(instance), 2 + ALPHA)


class UniformSPT:
    def check(self, instance: Instance, name: str) -> None:
        check_uniform_jobs(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return uniform_spt(instance)


@dataclass(frozen=True)
class UniformOrders:
    epsilon: float = 0.1

    def __post_init__(self) -> None:
        Range("epsilon", 0).check(self.epsilon)

    def check(self, instance: Instance, name: str) -> None:
        check_uniform_setups(instance, name)
        setup, longest = instance.setup[0, 0], int(instance.processing[0].argmax())
        if 0 < setup < 1e-100 * instance.processing[0, longest]:
            raise InputError(
                f"{name} cannot count the parts of job {instance.jobs[longest]!r}, "
                "which is over 1e100 setups long. Choose split-orders."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        return uniform_orders(instance, float(self.epsilon), context.deadline)


class SplitOrders:
    def check(self, instance: Instance, name: str) -> None:
        SCOPE.check(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return split_orders(instance)
