"""The method with the best guarantee among those that fit the instance."""

from splitmodel._methods.resolve import resolve_method
from splitmodel._modelling.context import Context
from splitmodel._modelling.method import Method
from splitmodel._problem.errors import InputError
from splitmodel._problem.instance import Instance
from splitmodel._problem.result import Result

PREFERRED = ("lst-restricted", "lst-strong", "shmoys-tardos", "exact")


class Auto:
    def check(self, instance: Instance, name: str) -> None:
        _choose(instance, name)

    def run(self, instance: Instance, context: Context) -> Result:
        return _choose(instance, "auto").run(instance, context)


def _choose(instance: Instance, name: str) -> Method:
    for candidate in PREFERRED:
        method, _ = resolve_method(candidate)
        try:
            method.check(instance, name)
        except InputError:
            if candidate == PREFERRED[-1]:
                raise
        else:
            break
    return method


method = Auto
