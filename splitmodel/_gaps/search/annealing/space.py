"""What the annealing needs of a class of instances, and a user's own class."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from random import Random
from typing import Any, Protocol, TypeVar

from splitmodel._problem import Instance
from splitmodel._support import InputError, check_known

Point = TypeVar("Point", bound=Hashable)
Positions = tuple[int, ...]

NEIGHBOUR = 0.6  # The chance that a parameter takes an adjacent value, and not any.
ONE_MORE = 0.3  # That a further parameter changes.


class Space(Protocol[Point]):
    """A class of instances, each given by a point."""

    def instance(self, point: Point) -> Instance | None:
        """Returns the point's instance, if it has one within the class and the size."""

    def fresh(self, rng: Random) -> Point:
        """Draws a point from nothing."""

    def changed(self, point: Point, rng: Random) -> Point:
        """Draws a neighbour."""

    def loosened(self, point: Point, rng: Random) -> Point:
        """Returns a point of an equivalent instance, perhaps with more neighbours."""

    def simpler(self, point: Point) -> Iterator[Point]:
        """Yields points that are easier to read, the boldest change first."""

    def to_json(self, point: Point) -> Any: ...

    def from_json(self, saved: Any) -> Point: ...


@dataclass(frozen=True)
class OwnClass:
    """A user's function to instances. A point has a position in each list of values."""

    make: Callable[..., Instance | None]
    values: Mapping[str, list[Any]]
    changes: Mapping[str, str]  # The mode and objective, where the search sets them.
    size: tuple[int, int]

    @staticmethod
    def values_of(make: Callable[..., object]) -> dict[str, list[Any]]:
        """Reads the values of each parameter from its default."""
        values = {}
        for name, argument in inspect.signature(make).parameters.items():
            given = argument.default
            listed = isinstance(given, Iterable) and not isinstance(given, str)
            values[name] = list(given) if listed else [given]
            if given is argument.empty or not values[name]:
                raise InputError(
                    f"The class of instances has no values for {name!r}. List them as "
                    f"its default, as in {name}=range(1, 10)."
                )
        return values

    def parameters(self, point: Positions) -> dict[str, Any]:
        positions = zip(self.values.items(), point, strict=True)
        return {name: values[k] for (name, values), k in positions}

    def point(self, given: object) -> Positions:
        """Returns the point of some parameters. One left out has its first value."""
        if not isinstance(given, Mapping):
            raise InputError(
                "In a class of your own, a start is a mapping of its parameters."
            )
        check_known("The class of instances", given, self.values)
        for name, value in given.items():
            if value not in self.values[name]:
                raise InputError(
                    f"The start has {name}={value!r}, which is not listed."
                )
        return tuple(
            values.index(given[name]) if name in given else 0
            for name, values in self.values.items()
        )

    def instance(self, point: Positions) -> Instance | None:
        if (made := self.make(**self.parameters(point))) is None:
            return None
        if not isinstance(made, Instance):
            raise InputError(f"The class returned {made!r:.40}, which is no Instance.")
        if made.num_machines > self.size[0] or made.num_jobs > self.size[1]:
            return None
        return made.replace(**self.changes) if self.changes else made

    def fresh(self, rng: Random) -> Positions:
        return tuple(rng.randrange(len(values)) for values in self.values.values())

    def changed(self, point: Positions, rng: Random) -> Positions:
        counts, moved = [len(values) for values in self.values.values()], list(point)
        while moved:
            k = rng.randrange(len(moved))
            if rng.random() < NEIGHBOUR:
                moved[k] = (moved[k] + rng.choice((-1, 1))) % counts[k]
            else:
                moved[k] = rng.randrange(counts[k])
            if rng.random() >= ONE_MORE:
                break
        return tuple(moved)

    def loosened(self, point: Positions, rng: Random) -> Positions:
        return point

    def simpler(self, point: Positions) -> Iterator[Positions]:
        for k, position in enumerate(point):
            for earlier in sorted({0, position // 2, position - 1} - {-1, position}):
                yield (*point[:k], earlier, *point[k + 1 :])

    def to_json(self, point: Positions) -> Any:
        return point

    def from_json(self, saved: Any) -> Positions:
        self.parameters(saved)  # It raises an error if they are no positions.
        return tuple(saved)
