"""A method that knows nothing of lots runs without them, and is then repaired."""

from dataclasses import replace

from splitmodel._language import Method, fits
from splitmodel._problem import Instance, Result, verify
from splitmodel._problem.lots import repaired
from splitmodel._support import VerificationError


def instance_for(method: Method, instance: Instance) -> Instance:
    """Returns the instance, but without its lots if the method does not take it."""
    if instance.has_lots and not fits(method, instance):
        return instance.without_lots()
    return instance


def with_lots(instance: Instance, result: Result, name: str) -> Result:
    """Repairs a result for the instance without its lots, whose bound stays valid.

    So does its factor, if the repair costs nothing, or ends within that of the bound.
    """
    relaxed = instance.without_lots()
    if violations := verify(relaxed, result.schedule):
        raise VerificationError(f"{name} gave an infeasible schedule. {violations[0]}")

    schedule, factor = repaired(instance, result.schedule), result.guarantee
    note = (
        f"{name} does not heed lots, least pieces or most machines. It ran without "
        f"them and gave the value {result.value:.7g}, which their repair turned into "
        f"{schedule.value:.7g}."
    )
    if factor and schedule.value > max(result.value, factor * result.lower_bound):
        factor, note = None, f"{note} So its guarantee is not proven."
    return replace(
        result,
        schedule=schedule,
        guarantee=factor,
        expected_guarantee=None,
        notes=[*result.notes, note],
    )
