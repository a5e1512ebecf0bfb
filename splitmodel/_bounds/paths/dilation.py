"""The r-algorithm of Shor (1985), for a concave function that is not smooth."""

from collections.abc import Callable, Iterator

import numpy as np

from splitmodel._problem import Floats

DILATION = 3.0
LONGER, SHORTER = 1.2, 0.95  # After each third step along a line, and after only one.
LEAST_MOVE = 1e-11  # In units of the scale.


def ascend(
    function: Callable[[Floats], tuple[float, Floats]],
    point: Floats,
    scale: Floats,
    step: float,
) -> Iterator[tuple[float, Floats]]:
    """Yields each value and point tried, for a function that gives a supergradient.

    It follows the supergradient until the function falls. It then shrinks space along
    the change of supergradient, across the ridge that it has met. A coordinate whose
    ``scale`` is 0 stays fixed.
    """
    value, slope = function(point)
    yield value, point
    space = np.eye(len(point))
    while norm := np.linalg.norm(direction := (scale * slope) @ space):
        direction, steps, last = space @ (direction / norm), 0, slope
        if step * np.linalg.norm(direction) < LEAST_MOVE:
            return
        direction *= scale
        while steps == 0 or direction @ slope > 0:
            point, steps = point + step * direction, steps + 1
            value, slope = function(point)
            yield value, point
            step *= LONGER if steps % 3 == 0 else 1
        step *= SHORTER if steps == 1 else 1

        change = (scale * (slope - last)) @ space
        change /= np.linalg.norm(change) or 1
        space -= np.outer((1 - 1 / DILATION) * (space @ change), change)
