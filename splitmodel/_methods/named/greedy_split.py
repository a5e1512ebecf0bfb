"""Total completion time, one setup time, within 2.781 (Schalekamp et al. 2014)."""

from splitmodel._bounds.splitting import completion_bound
from splitmodel._combinatorial.splitting.balanced import ALPHA, greedy_split
from splitmodel._combinatorial.splitting.problem import (
    check_uniform_jobs,
)
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._solvers.context import Context


class GreedySplit:
    def check(self, instance: Instance, name: str) -> None:
        check_uniform_jobs(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return Result(greedy_split(instance), completion_bound(instance), 2 + ALPHA)


method = GreedySplit
