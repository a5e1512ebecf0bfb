"""Total completion time on few machines, within 1 + ε (Schalekamp et al. 2014)."""

from dataclasses import dataclass

from splitmodel._algorithms.splitting.problem import (
    check_uniform_jobs,
)
from splitmodel._algorithms.splitting.scheme import check_enumeration, fixed_machines
from splitmodel._modelling.context import Context
from splitmodel._modelling.parameters import Range
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result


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
