"""Weighted completion time, one setup time, within 2 + ε (Correa et al. 2016)."""

from dataclasses import dataclass

from splitmodel._combinatorial.splitting.orders import (
    uniform_orders,
)
from splitmodel._combinatorial.splitting.problem import (
    check_uniform_setups,
)
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._solvers.context import Context
from splitmodel._support.errors import InputError
from splitmodel._support.parameters import Range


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


method = UniformOrders
