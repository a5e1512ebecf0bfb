"""Arguments that must be whole numbers."""

import math
from numbers import Integral

from splitmodel._support.errors import InputError


def whole(name: str, value: object, least: int, most: float = math.inf) -> int:
    """Returns an argument that must be an integer in a range."""
    integral = isinstance(value, Integral) and not isinstance(value, bool)
    if integral and least <= (number := int(value)) <= most:  # type: ignore[call-overload]
        return number
    span = f"{least} or more" if most == math.inf else f"from {least} to {most:,}"
    raise InputError(f"{name} is {value!r:.40}. Give a whole number, {span}.")
