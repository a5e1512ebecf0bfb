"""Weighted completion time, identical machines, within 4 (Correa et al. 2016)."""

from splitmodel._combinatorial.splitting.orders import (
    split_orders,
)
from splitmodel._combinatorial.splitting.problem import (
    SCOPE,
)
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._solvers.context import Context


class SplitOrders:
    def check(self, instance: Instance, name: str) -> None:
        SCOPE.check(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return split_orders(instance)


method = SplitOrders
