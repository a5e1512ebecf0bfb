"""Instances by the name of their kind."""

import inspect
from collections.abc import Callable, Collection
from typing import Any

from splitmodel._experiments.generators import drawn, tight
from splitmodel._problem import Instance
from splitmodel._support import InputError, unknown, whole
from splitmodel._support.loading import load_object

Generator = Callable[..., Instance | drawn.Uniform]

KINDS: dict[str, Generator] = {
    "uniform": drawn.Uniform,
    "identical": drawn.Identical,
    "job-correlated": drawn.JobCorrelated,
    "machine-correlated": drawn.MachineCorrelated,
    "heavy-tailed": drawn.HeavyTailed,
    "restricted": drawn.Restricted,
    "families": drawn.Families,
    "orders": drawn.Orders,
    "lst-gap": tight.lst_gap,
    "lst-strong-gap": tight.lst_strong_gap,
    "preemption-gap": tight.preemption_gap,
    "splitting-gap": tight.splitting_gap,
}
OVERRIDES = "mode", "objective", "setup"  # They apply to any generator's instance.


def generate(kind: str | Generator, *, seed: int = 0, **options: object) -> Instance:
    """Returns an instance that depends on nothing but the arguments.

    Parameters
    ----------
    kind
        A random kind such as ``"uniform"``, which needs ``machines`` and ``jobs``; a
        tight family such as ``"lst-gap"``, which needs ``k``; or a function of your
        own, also as ``"file.py:name"``.
    seed
        A whole number from 0. A tight family ignores it.
    **options
        The size, the kind's own options, and ``mode``, ``objective`` or one ``setup``
        for all jobs.

    Returns
    -------
    Instance
        The same in every release and on every platform, for a built-in kind.

    Raises
    ------
    InputError
        For an unknown kind, a missing or unknown option, or too large a size.

    Examples
    --------
    >>> sm.generate("uniform", machines=2, jobs=3, seed=1).processing.shape
    (2, 3)
    """
    generator = resolve_generator(kind)
    name = kind if isinstance(kind, str) else getattr(kind, "__name__", "The generator")
    check_options(generator, name, options)

    given = options | {"seed": whole("seed", seed, 0)}
    taken = {o: value for o, value in given.items() if takes(generator, o)}
    made = generator(**taken)
    made = made.instance() if isinstance(made, drawn.Uniform) else made
    if not isinstance(made, Instance):
        raise InputError(f"{name} returned {made!r:.40}. Return a splitmodel.Instance.")
    changes: dict[str, Any] = {o: options[o] for o in options if o not in taken}
    return made.replace(**changes) if changes else made


def resolve_generator(kind: str | Generator) -> Generator:
    if isinstance(kind, str) and ":" not in kind:
        if kind not in KINDS:
            raise unknown("generator", kind, KINDS)
        return KINDS[kind]
    if not callable(found := load_object(kind) if isinstance(kind, str) else kind):
        raise InputError(
            f"{kind!r:.60} is no generator. Give a kind such as 'uniform', or a "
            "function that returns an Instance."
        )
    return found


def takes(generator: Generator, option: str) -> bool:
    parameters = inspect.signature(generator).parameters
    rest = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
    return rest or option in parameters


def check_options(generator: Generator, name: str, given: Collection[str]) -> None:
    """Refuses options that are too few or too many for a generator."""
    parameters = inspect.signature(generator).parameters
    missing = [
        p.name
        for p in parameters.values()
        if p.default is p.empty
        and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
        and p.name not in (*given, "seed")
    ]
    if missing:
        raise InputError(f"{name} needs a value for {' and '.join(missing)}.")
    for option in given:
        if option not in OVERRIDES and not takes(generator, option):
            error = unknown("option", option, {*parameters, *OVERRIDES})
            raise InputError(f"{name}: {error}")
