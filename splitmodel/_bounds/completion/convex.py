"""The convex quadratic relaxation."""

import numpy as np

from splitmodel._bounds.completion.options import Options
from splitmodel._bounds.simple import ROUNDING
from splitmodel._problem import Floats, ratio


class Convex:
    """The relaxation of Skutella (2001), extended to pieces. It ignores release dates.

    A job is complete no earlier than its pieces are on average. So a share x of it
    counts as a job of weight x·w, and Smith's rule gives each machine a cost that is
    convex in x.

    Each call takes one step of mirror descent. The tangent at any x lies below the
    cost, so the bound is valid long before the steps converge. ``price`` holds the
    tangent's least slope for each job.
    """

    def __init__(self, options: Options) -> None:
        self.machines, allowed, self.length, self.tail, self.tail_slope = options
        self.barrier = np.where(allowed, 0, np.inf)
        self.seconds = 2e-4 + 1e-7 * allowed.size

        self.price = np.zeros(allowed.shape[1])
        self._logit = -3 * _excess(self.length + self.barrier)
        self._step, self._move = 1.0, np.zeros(allowed.shape)
        self._weight = np.empty(0)

    def __call__(self, weight: Floats) -> tuple[float, Floats]:
        if not np.array_equal(weight, self._weight):
            self._sort(weight)
        x = np.exp(self._logit - self._logit.max(axis=0) - self.barrier)
        x /= x.sum(axis=0)

        load = x * self.length
        ahead, behind = np.empty(x.size), np.empty(x.size)
        ahead[self._forward] = load.take(self._forward).cumsum(axis=1)
        behind[self._backward] = (x * weight).take(self._backward).cumsum(axis=1)
        wait = ahead.reshape(x.shape) - load / 2 + x * self.tail_slope
        delay = (behind.reshape(x.shape) - x * weight / 2) * self.length

        slope = weight * (wait + x * self.tail_slope + self.tail) + delay + self.barrier
        self.price = slope.min(axis=0)
        self._descend(x, _excess(slope))

        linear, quadratic = self.price.sum(), weight @ (x * wait).sum(axis=0)
        bound = linear - quadratic - ROUNDING * (linear + quadratic)
        return float(bound), (x * (wait + self.tail)).sum(axis=0)

    def _sort(self, weight: Floats) -> None:
        smith = ratio(self.length, weight).reshape(self.machines, -1).argsort(axis=1)
        self._forward = smith + smith.shape[1] * np.arange(self.machines)[:, None]
        self._backward = self._forward[:, ::-1].copy()
        self._weight = weight

    def _descend(self, x: Floats, excess: Floats) -> None:
        """Steps with momentum, more boldly until the last step turns out too long."""
        centred = excess - (x * excess).sum(axis=0)
        overshot = self.price @ (x * centred * self._move).sum(axis=0) > 0
        self._step = self._step * 0.6 if overshot else min(self._step * 1.1, 1e3)
        self._move = (0 if overshot else 0.8) * self._move - self._step * centred
        self._logit += self._move
        self._logit = np.maximum(self._logit - self._logit.max(axis=0), -25)


def _excess(cost: Floats) -> Floats:
    """Returns how far each entry is above its column's least, from 0 to 2."""
    least = cost.min(axis=0)
    return np.where(cost > least, np.minimum(ratio(cost - least, least), 2), 0)
