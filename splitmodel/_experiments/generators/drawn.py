"""Random instances, which are the same in every release and on every platform.

NumPy keeps the raw bits of PCG64 stable, but not its distributions. So all times come
from those bits by integer arithmetic.
"""

import math
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from splitmodel._language import MAX_PAIRS, Scope
from splitmodel._problem import (
    WEIGHTED_TARDINESS,
    Floats,
    Instance,
    Ints,
    Order,
    resolve_objective,
)
from splitmodel._support import InputError, whole

MAX_TIME = 10**9
_BITS = 2**53
_NEEDS_DUE_DATES = Scope(objectives=[WEIGHTED_TARDINESS])


@dataclass(kw_only=True)
class Uniform:
    """Each pair's time is uniform on 1 to 100."""

    machines: int
    jobs: int
    seed: int = 0
    max_setup: int = 20
    max_release: int = 0
    max_weight: int = 10
    max_due: int | None = None
    mode: str = "split"
    objective: str = "makespan"

    identical = False

    def instance(self) -> Instance:
        self.machines = whole("machines", self.machines, 1, MAX_PAIRS)
        self.jobs = whole("jobs", self.jobs, 1, MAX_PAIRS)
        if not self.identical:
            check_fits(self.machines, self.jobs, "Choose fewer.")
        for name, least in ("max_setup", 0), ("max_release", 0), ("max_weight", 1):
            setattr(self, name, whole(name, getattr(self, name), least, MAX_TIME))

        drawn = Instance(
            self.processing(),
            release=self.draw("release", 0, self.max_release, self.jobs),
            machines=self.machines,
            mode=self.mode,
            objective=self.objective,
            **self.setups(),
            **(self.weights() if resolve_objective(self.objective).weighted else {}),
        )
        if self.max_due is None and not _NEEDS_DUE_DATES.supports(drawn):
            return drawn
        return self.with_due_dates(drawn)

    def with_due_dates(self, drawn: Instance) -> Instance:
        """Draws them for any orders, or else jobs. The default range is a mean load."""
        if self.max_due is None:
            times = drawn.processing[:1] if drawn.identical else drawn.processing
            latest = int(times.min(axis=0).sum()) // self.machines
        else:
            latest = whole("max_due", self.max_due, 0, MAX_TIME)
        dates = self.draw("due", 0, latest, len(drawn.orders) or self.jobs)
        if not drawn.orders:
            return drawn.replace(due=dates)
        dated = zip(drawn.orders, dates.tolist(), strict=True)
        return drawn.replace(orders=[replace(order, due=due) for order, due in dated])

    def processing(self) -> Ints | Floats:
        return self.draw("processing", 1, 100, *self.shape)

    def setups(self) -> dict[str, Any]:
        return {"setup": self.draw_setups(*self.shape)}

    def weights(self) -> dict[str, Any]:
        return {"weight": self.draw("weight", 1, self.max_weight, self.jobs)}

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.jobs,) if self.identical else (self.machines, self.jobs)

    def draw(self, stream: str, low: int, high: int, *shape: int) -> Ints:
        """Draws from low to high. No stream depends on what others have drawn."""
        bits = np.random.PCG64([zlib.crc32(stream.encode()), self.seed])
        raw = bits.random_raw(math.prod(shape)) % np.uint64(high - low + 1)
        return low + raw.astype(np.int64).reshape(shape)

    def draw_setups(self, *shape: int) -> Ints:
        return self.draw("setup", min(1, self.max_setup), self.max_setup, *shape)

    def draw_groups(self, name: str, count: int | None) -> tuple[int, Ints]:
        """Returns the number of groups and each job's group. No group is empty."""
        count = math.isqrt(self.jobs) if count is None else count
        count = whole(name, count, 1, self.jobs)
        rest = self.draw(name, 0, count - 1, self.jobs - count)
        return count, np.sort(np.concatenate([np.arange(count), rest]))


class Identical(Uniform):
    """Identical machines. Each job's time is uniform on 1 to 100."""

    identical = True


class JobCorrelated(Uniform):
    """A job's own time of 1 to 100, plus 1 to 20 for each pair."""

    def processing(self) -> Ints | Floats:
        noise = self.draw("processing", 1, 20, *self.shape)
        return self.draw("job", 1, 100, self.jobs) + noise


class MachineCorrelated(Uniform):
    """A machine's own time of 1 to 100, plus 1 to 20 for each pair."""

    def processing(self) -> Ints | Floats:
        noise = self.draw("processing", 1, 20, *self.shape)
        return self.draw("machine", 1, 100, self.machines, 1) + noise


class HeavyTailed(Uniform):
    """A job's size is Pareto with index 1, times 10 to 30 for each pair."""

    def processing(self) -> Ints | Floats:
        tenths = 10 * _BITS // self.draw("job", _BITS // 1000, _BITS, self.jobs)
        return tenths * self.draw("processing", 10, 30, *self.shape) // 10


@dataclass(kw_only=True)
class Restricted(Uniform):
    """A job has the same times on all of its machines, and is barred from the rest."""

    percent: int = 30

    def processing(self) -> Ints | Floats:
        percent = whole("percent", self.percent, 0, 100)
        allowed = self.draw("allowed", 1, 100, *self.shape) <= percent
        home = self.draw("home", 0, self.machines - 1, self.jobs)
        allowed[home, np.arange(self.jobs)] = True
        return np.where(allowed, self.draw("processing", 1, 100, self.jobs), np.inf)

    def setups(self) -> dict[str, Any]:
        return {"setup": self.draw_setups(self.jobs)}


@dataclass(kw_only=True)
class Families(Identical):
    """Identical machines, and families of jobs that share a setup."""

    max_setup: int = 100
    families: int | None = None

    def setups(self) -> dict[str, Any]:
        count, family = self.draw_groups("families", self.families)
        return {"families": self.draw_setups(count), "family": family}


@dataclass(kw_only=True)
class Orders(Uniform):
    """Uniform times, and jobs partitioned into weighted orders."""

    max_setup: int = 0
    mode: str = "nonpreemptive"
    objective: str = "weighted-completion"
    orders: int | None = None

    def weights(self) -> dict[str, Any]:
        count, order = self.draw_groups("orders", self.orders)
        members = np.split(np.arange(self.jobs), np.flatnonzero(np.diff(order)) + 1)
        weights = self.draw("weight", 1, self.max_weight, count).tolist()
        return {"orders": map(Order, (jobs.tolist() for jobs in members), weights)}


def check_fits(machines: int, jobs: int, remedy: str) -> None:
    """Refuses a table of times that no formulation would take."""
    if machines * jobs > MAX_PAIRS:
        raise InputError(
            f"The instance would have {_about(machines)} machines and {_about(jobs)} "
            f"jobs, and the limit is {MAX_PAIRS:,} machine–job pairs. {remedy}"
        )


def _about(count: int) -> str:
    return f"{count:,}" if count < 10**12 else f"over 10^{int(math.log10(count))}"
