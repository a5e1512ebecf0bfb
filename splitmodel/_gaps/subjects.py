"""What can be compared with the optimum: a formulation, a method or another mode."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from splitmodel._language import Method, Parameter, Step
from splitmodel._methods.catalogue import METHODS
from splitmodel._methods.resolve import resolve_method
from splitmodel._problem import MODES, Instance, Result, Schedule
from splitmodel._solvers import Context
from splitmodel._support import InputError, check_known, unknown

# Each schedule of a mode is one of the modes before it.
LOOSEST_FIRST = "split", "preemptive", "nonpreemptive"


@dataclass(frozen=True, repr=False)
class FunctionMethod:
    """A plain function from an instance to a schedule. It has no bound or scope."""

    function: Callable[..., object]
    parameters: Mapping[str, Parameter] = field(default_factory=dict)

    def check(self, instance: Instance, name: str) -> None:
        """Accepts each instance, since the schedule is verified anyway."""

    def run(self, instance: Instance, context: Context) -> Result:
        answer = self.function(instance, **self.parameters)
        schedule = answer.schedule if isinstance(answer, Result) else answer
        if not isinstance(schedule, Schedule):
            raise InputError(
                f"{self!r} gave {answer!r:.40}. As a method, it must return a Schedule."
            )
        return Result(schedule, 0.0)

    def __repr__(self) -> str:
        name = getattr(self.function, "__name__", type(self.function).__name__)
        given = ", ".join(f"{k}={v!r}" for k, v in self.parameters.items())
        return f"{name}({given})" if given else name


def as_method(given: object, parameters: Mapping[str, Parameter] = {}) -> Method:
    """Returns a method for all that ``solve`` takes, and for a plain function."""
    found = given
    if isinstance(given, str) and ":" in given and ">>" not in given:
        found = METHODS.get(given)
    if callable(found) and not isinstance(found, Step | type):
        arguments = list(inspect.signature(found).parameters.values())
        first = arguments[0] if arguments else None
        if first and first.default is first.empty and first.name not in parameters:
            method = FunctionMethod(found, dict(parameters))
            check_known(repr(method), parameters, [a.name for a in arguments[1:]])
            return method
    return resolve_method(given, parameters)[0]


def check_one_subject(formulation: object, method: object, against: object) -> None:
    if sum(given is not None for given in (formulation, method, against)) != 1:
        raise InputError(
            "Give one thing to compare with the optimum: a formulation "
            "(--formulation), a method (--method) or another mode (--against)."
        )


def in_looser_mode(instance: Instance, mode: str) -> Instance:
    """Returns the instance in a mode that allows all of its schedules, and more."""
    if mode not in MODES:
        raise unknown("mode", mode, MODES)
    if LOOSEST_FIRST.index(mode) >= LOOSEST_FIRST.index(instance.mode):
        raise InputError(
            f"The mode {mode} allows no more than the instance's, {instance.mode}. "
            "Give the instance the stricter mode, as in "
            "--mode nonpreemptive --against split."
        )
    return instance.replace(mode=mode)
