"""Any instance: the best guarantee that fits, then improvement until the time limit."""

from splitmodel._methods.portfolio.run import run_portfolio
from splitmodel._modelling.context import Context
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result


class Auto:
    def check(self, instance: Instance, name: str) -> None:
        """Every instance fits."""

    def run(self, instance: Instance, context: Context) -> Result:
        return run_portfolio(instance, context)


method = Auto
