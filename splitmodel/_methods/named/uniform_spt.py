"""Total completion time, one setup time, within 2 (Correa et al. 2016)."""

from splitmodel._algorithms.splitting.orders import (
    uniform_spt,
)
from splitmodel._algorithms.splitting.problem import (
    check_uniform_jobs,
)
from splitmodel._modelling.context import Context
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result


class UniformSPT:
    def check(self, instance: Instance, name: str) -> None:
        check_uniform_jobs(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return uniform_spt(instance)


method = UniformSPT
