"""Total completion time on few machines, within 1 + ε (Schalekamp et al. 2014)."""

from dataclasses import dataclass

from splitmodel._combinatorial.splitting.problem import (
    check_uniform_jobs,
)
from splitmodel._combinatorial.splitting.scheme import check_enumeration, fixed_machines
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._solvers.context import Context
from splitmodel._support.parameters import Range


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


method = FixedMachines
