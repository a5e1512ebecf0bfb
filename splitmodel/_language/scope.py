"""Which instances a method, formulation or operator is meant for."""

from collections.abc import Collection
from dataclasses import dataclass

from splitmodel._problem.instance import MODES, OBJECTIVES, Instance
from splitmodel._support.errors import InputError, unknown


@dataclass(frozen=True, kw_only=True)
class Scope:
    """The modes and objectives that a step supports, and the features it can honour.

    The default supports everything. ``unrelated=False`` asks for identical machines.
    """

    modes: Collection[str] = MODES
    objectives: Collection[str] = OBJECTIVES
    unrelated: bool = True
    setups: bool = True
    releases: bool = True
    families: bool = True
    orders: bool = True

    def __post_init__(self) -> None:
        for kind, known in (("mode", MODES), ("objective", OBJECTIVES)):
            given = getattr(self, kind + "s")
            given = (given,) if isinstance(given, str) else tuple(given)
            for name in set(given) - set(known):
                raise unknown(kind, name, known)
            object.__setattr__(self, kind + "s", given)

    def check(self, instance: Instance, name: str) -> None:
        """Raises an ``InputError`` that says why ``name`` does not fit, if so."""
        for kind, value, supported in (
            ("objective", instance.objective, self.objectives),
            ("mode", instance.mode, self.modes),
        ):
            if value not in supported:
                raise InputError(
                    f"{name} needs the {kind} {' or '.join(supported)}, but this "
                    f"instance has {value}. Change the {kind} (--{kind} "
                    f"{next(iter(supported))}), or choose another method."
                )

        counts_orders = instance.orders and instance.objective != "makespan"
        for feature, present, supported_too in (
            ("machines that differ", not instance.identical, self.unrelated),
            ("family setups", instance.has_families, self.families),
            ("setup times", instance.has_setups, self.setups),
            ("release dates", instance.has_releases, self.releases),
            ("orders", counts_orders, self.orders),
        ):
            if present and not supported_too:
                raise InputError(
                    f"{name} does not support {feature}, which this instance has. "
                    "Choose another method: 'splitmodel list' shows them."
                )
