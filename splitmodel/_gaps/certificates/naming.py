"""Which formulations have certificates, and how a certificate names them."""

from splitmodel._language import (
    DirectFormulation,
    Formulation,
    GuessFormulation,
    Scope,
    resolve_formulation,
)
from splitmodel._problem import MAKESPAN, Instance
from splitmodel._support import InputError

SCOPE = Scope(objectives=[MAKESPAN])  # What the inequalities of a proof are about.
MAX_PAIRS = 10_000
BUILT_IN = "lst", "lst-strong", "clp", "machine-clp", "lawler-labetoulle"
_OWN = " (own)"


class Uncertifiable(InputError):
    """A formulation can be measured and searched, but not evaluated exactly."""


def name_of(formulation: Formulation) -> str:
    """Returns the name of a built-in formulation, and marks any other as own."""
    package, _, module = type(formulation).__module__.rpartition(".")
    if package == "splitmodel.formulations":
        return module.replace("_", "-")
    return repr(formulation).rpartition(":")[2] + _OWN


def built_in(name: str) -> Formulation:
    """Returns the formulation of a name from a file, which must never run code."""
    if name not in BUILT_IN:
        raise InputError(
            f"The certificate is for the formulation {name!r:.60}, which is not built "
            "in. Give it with --formulation FILE.py:NAME (formulation=... in Python)."
        )
    return resolve_formulation(name)


def configuration_kind(formulation: Formulation) -> str | None:
    """Returns ``job`` or ``machine`` for a built-in configuration LP."""
    return {"clp": "job", "machine-clp": "machine"}.get(name_of(formulation))


def solved_as_stated(formulation: Formulation) -> bool:
    """Whether the formulation's value comes from its ``model`` and nothing else."""
    return type(formulation).relax in (GuessFormulation.relax, DirectFormulation.relax)


def check_certifiable(formulation: Formulation, instance: Instance) -> None:
    name = name_of(formulation)
    try:
        SCOPE.check(instance, "A certificate")
    except InputError as error:
        raise Uncertifiable(str(error)) from None
    if (pairs := instance.num_machines * instance.num_jobs) > MAX_PAIRS:
        raise InputError(
            f"Certificates cover up to {MAX_PAIRS:,} machine–job pairs, but the "
            f"instance has {pairs:,}. Use a smaller one."
        )
    if name not in BUILT_IN and not name.endswith(_OWN):
        raise Uncertifiable(
            f"{name} has no certificates. Choose {', '.join(BUILT_IN)} or your own."
        )
    if name not in BUILT_IN and not solved_as_stated(formulation):
        raise Uncertifiable(
            f"{formulation!r} has its own relax method, so it has no certificates. "
            "State it by the method model alone."
        )
    formulation.check(instance, name)
