"""The names of machines, jobs and families."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, overload

from splitmodel._support import InputError


class Names(Sequence[str]):
    """Distinct names. The default ones (M1, M2, ...) take no memory."""

    def __init__(self, kind: str, names: int | Iterable[str]) -> None:
        self._prefix = kind[0].upper()
        self._given: tuple[str, ...] | None = None
        if isinstance(names, int):
            self._count = names
        elif isinstance(names, Names):
            self._prefix, self._given = names._prefix, names._given
            self._count = len(names)
        else:
            self._given = _distinct(kind, names)
            self._count = len(self._given)

    @property
    def numbered(self) -> bool:
        """Whether the names were made from a count."""
        return self._given is None

    def find(self, name: str) -> int | None:
        """Returns the position of a name, or ``None``."""
        if self._given is not None:
            return self._positions.get(name)

        digits = name[1:]
        if not (digits.isascii() and digits.isdigit() and len(digits) < 20):
            return None
        position = int(digits) - 1
        known = 0 <= position < self._count and self[position] == name
        return position if known else None

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self)}

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        position = self.find(str(value))
        if position is None or position not in range(len(self))[start:stop]:
            raise ValueError(f"{value!r} is not among the names")
        return position

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self.find(name) is not None

    def __len__(self) -> int:
        return self._count

    @overload
    def __getitem__(self, index: int) -> str: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...

    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        if self._given is not None:
            return self._given[index]
        if isinstance(index, slice):
            return tuple(self[k] for k in range(self._count)[index])
        return f"{self._prefix}{range(self._count)[index] + 1}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence) or len(other) != len(self):
            return False
        if isinstance(other, Names) and self.numbered and other.numbered:
            return self[:1] == other[:1]
        return all(ours == theirs for ours, theirs in zip(self, other, strict=True))

    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self[:8]))
        return f"[{shown}, ...]" if len(self) > 8 else f"[{shown}]"


def _distinct(kind: str, given: Iterable[str]) -> tuple[str, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"The {kind} names are {given!r:.40}. Give a list of names.")

    names = tuple(given)
    for name in names:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"A {kind} is named {name!r:.40}. Give it a text as name.")
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise InputError(f"The {kind} name {twice!r} is used twice. Rename one.")
    return tuple(map(str, names))
