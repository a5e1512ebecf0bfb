"""What the engine needs to know of a formulation."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from splitmodel._problem import Instance


class Statement(NamedTuple):
    """A formulation's name and model function, which may also take a guess.

    ``lifted`` says that its loads charge setups as LST_strong does.
    """

    name: str
    model: Callable[..., object]
    lifted: bool = False
    jumps: Callable[[Instance], Sequence[float]] = lambda instance: ()
