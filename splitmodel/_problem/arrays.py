"""Array types, and the conversion of users' numbers into them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from splitmodel._support import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

LARGEST = 1e100  # Sums and products of such numbers stay finite.


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """Makes an array read-only and returns it."""
    array.flags.writeable = False
    return array


def to_floats(field: str, values: Any) -> Floats:
    """Returns a new float array, in which ``None`` has become infinity."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(
            f"The rows of {field} differ in length. Give each machine one entry a job."
        ) from None

    if array.dtype.kind in "iuf":
        return array.astype(float)

    numbers = [_to_float(field, value) for value in array.astype(object).flat]
    return np.array(numbers, dtype=float).reshape(array.shape)


def _to_float(field: str, value: Any) -> float:
    if value is None:
        return np.inf
    if not isinstance(value, str | bytes | bool):
        try:
            return float(value)
        except OverflowError:
            return 2 * LARGEST
        except (TypeError, ValueError):
            pass
    raise InputError(f"{field} holds {value!r:.40}, which is no number. Give numbers.")


def check_range(values: Floats, name: Callable[..., str], may_bar: bool) -> None:
    """Refuses NaN, negative and huge entries. ``name`` describes an entry's index."""
    good = (values >= 0) & (values <= LARGEST)
    if may_bar:
        good |= values == np.inf
    if good.all():
        return

    index = np.unravel_index(np.argmin(good), values.shape)
    remedy = f"Give a number from 0 to {LARGEST:g}"
    remedy += ", or null (None) to bar the pair." if may_bar else "."
    raise InputError(f"{name(*index)} is {values[index]:g}. {remedy}")
