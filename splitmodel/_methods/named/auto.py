"""Any instance: the best guarantee that fits, then improvement until the time limit."""

from splitmodel._methods.auto.run import run_portfolio
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._solvers.context import Context


class Auto:
    def check(self, instance: Instance, name: str) -> None:
        """Every instance fits."""

    def run(self, instance: Instance, context: Context) -> Result:
        return run_portfolio(instance, context)


method = Auto
