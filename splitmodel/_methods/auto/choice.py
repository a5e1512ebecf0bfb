"""Which named methods fit an instance, and which of them there is time for."""

from collections.abc import Iterator

from splitmodel._language import Method, fits
from splitmodel._methods.auto.delayed import Delayed
from splitmodel._methods.catalogue import TABLE
from splitmodel._methods.resolve import resolve_method
from splitmodel._problem import Instance


def choices(instance: Instance, seconds: float) -> Iterator[tuple[str, Method]]:
    """Yields the methods that fit and should end in time, from the best guarantee."""
    waits = instance.has_releases
    for name, (_, _, cost) in TABLE.items():
        if cost is None or cost.seconds(instance) >= seconds:
            continue
        method, _ = resolve_method(name)
        if fits(method, instance):
            yield name, method
        elif waits and fits(Delayed(method), instance):
            yield name, Delayed(method)
