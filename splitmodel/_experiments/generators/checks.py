"""What generators check before they allocate."""

import math
from numbers import Integral

from splitmodel._language import MAX_PAIRS
from splitmodel._support import InputError


def whole(name: str, value: object, least: int, most: float = math.inf) -> int:
    """Returns an argument that must be an integer in a range."""
    integral = isinstance(value, Integral) and not isinstance(value, bool)
    if integral and least <= (number := int(value)) <= most:  # type: ignore[call-overload]
        return number
    span = f"{least} or more" if most == math.inf else f"from {least} to {most:,}"
    raise InputError(f"{name} is {value!r:.40}. Give a whole number, {span}.")


def check_fits(machines: int, jobs: int, remedy: str) -> None:
    """Refuses a table of times that no formulation would take."""
    if machines * jobs > MAX_PAIRS:
        raise InputError(
            f"The instance would have {_about(machines)} machines and {_about(jobs)} "
            f"jobs, and the limit is {MAX_PAIRS:,} machine–job pairs. {remedy}"
        )


def _about(count: int) -> str:
    return f"{count:,}" if count < 10**12 else f"over 10^{int(math.log10(count))}"
