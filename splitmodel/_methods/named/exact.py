"""The optimum of a small instance, by a MILP."""

from splitmodel._algorithms.exact_makespan import exact_makespan
from splitmodel._modelling.context import Context
from splitmodel._modelling.formulation import check_size
from splitmodel._modelling.scope import Scope
from splitmodel._problem.errors import InputError
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result


class Exact:
    def check(self, instance: Instance, name: str) -> None:
        scope = Scope(modes=["split", "nonpreemptive"], objectives=["makespan"])
        scope.check(instance, name)
        check_size(instance, name)
        if instance.has_families and instance.has_releases:
            raise InputError(
                f"{name} does not support family setups together with release dates. "
                "Choose another method."
            )

    def run(self, instance: Instance, context: Context) -> Result:
        return exact_makespan(instance, context)


method = Exact
