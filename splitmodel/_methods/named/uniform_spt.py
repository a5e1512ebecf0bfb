"""Total completion time, one setup time, within 2 (Correa et al. 2016)."""

from splitmodel._combinatorial.splitting.orders import (
    uniform_spt,
)
from splitmodel._combinatorial.splitting.problem import (
    check_uniform_jobs,
)
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._solvers.context import Context


class UniformSPT:
    def check(self, instance: Instance, name: str) -> None:
        check_uniform_jobs(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return uniform_spt(instance)


method = UniformSPT
