"""The cheapest set of jobs for one machine, which runs them by Smith's rule."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Jobs = tuple[int, ...]

MOST_STATES = 20_000


class SmithSets:
    """A point has an entry for each of the machine's jobs, and then their Σ w C."""

    def __init__(self, size: Floats, weight: Floats) -> None:
        self.size, self.weight = size, weight
        with np.errstate(all="ignore"):
            self.order = np.argsort(size / weight, kind="stable").tolist()

    def point(self, jobs: Jobs) -> Floats:
        """Takes jobs in Smith's order."""
        point, chosen = np.zeros(len(self.size) + 1), list(jobs)
        point[chosen] = 1
        point[-1] = self.weight[chosen] @ self.size[chosen].cumsum()
        return point

    def price(self, cost: Floats) -> tuple[Jobs, float]:
        """Adds job after job to the sets that no other beats in both load and cost."""
        if cost[-1] < 0:  # More jobs then only gain, so all of them bound the gain.
            most = self.point(tuple(self.order))[-1]
            return tuple(self.order), np.minimum(cost[:-1], 0).sum() + cost[-1] * most

        load, total, history = np.zeros(1), np.zeros(1), []
        for j in (j for j in self.order if cost[j] < 0):
            count, end = len(load), load + self.size[j]
            with_job = total + cost[j] + cost[-1] * self.weight[j] * end
            load, total = np.append(load, end), np.append(total, with_job)
            kept = np.lexsort((total, load))
            least = np.minimum.accumulate(total[kept])
            kept = kept[np.diff(least, prepend=np.inf) < 0]
            load = load[kept]
            if len(kept) > MOST_STATES:  # Two neighbours become one that beats both.
                load, kept = load[::2], np.append(kept, kept[-1])[1::2]
            total = total[kept]
            history.append((j, kept, count))

        state, jobs = len(total) - 1, []
        for j, kept, count in reversed(history):
            taken, state = divmod(kept[state], count)
            if taken:
                jobs.append(j)
        return tuple(reversed(jobs)), float(total[-1])
