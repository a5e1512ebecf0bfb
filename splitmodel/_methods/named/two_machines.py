"""Total completion time on two machines, exactly (Schalekamp et al. 2014)."""

from splitmodel._combinatorial.splitting.balanced import two_machines
from splitmodel._combinatorial.splitting.problem import (
    check_uniform_jobs,
)
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._solvers.context import Context
from splitmodel._support.errors import InputError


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


method = TwoMachines
