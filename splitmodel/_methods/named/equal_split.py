"""The optimum on identical machines without setups (Schalekamp et al. 2014)."""

from splitmodel._combinatorial.splitting.equal import equal_split
from splitmodel._combinatorial.splitting.problem import (
    first_difference,
)
from splitmodel._language.scope import Scope
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result
from splitmodel._solvers.context import Context
from splitmodel._support.errors import InputError


class EqualSplit:
    def check(self, instance: Instance, name: str) -> None:
        scope = Scope(modes=["split"], unrelated=False, setups=False, orders=False)
        scope.check(instance, name)
        waits = instance.has_releases and instance.objective != "makespan"
        if waits and (unequal := first_difference(instance, instance.weight)):
            raise InputError(
                f"{name} needs equal weights where there are release dates, but "
                f"{unequal}. Choose split-interval."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        schedule = equal_split(instance)
        return Result(schedule, schedule.value, 1.0)


method = EqualSplit
