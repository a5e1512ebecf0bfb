"""From a method to its factor as an expression of its parameters."""

from splitmodel._language import Chain, MethodLike, Parameter, Scope, Scoped
from splitmodel._language.symbolic import Guarantee, symbolic_guarantee
from splitmodel._methods.resolve import resolve_method
from splitmodel._problem import MODES
from splitmodel._support import InputError


def guarantee(
    method: MethodLike,
    *,
    mode: str | None = None,
    releases: bool = True,
    **parameters: Parameter,
) -> Guarantee | None:
    """Returns a chain's factor from what its steps claim, or ``None`` if they do not.

    Parameters
    ----------
    method
        A chain, or the name of a method that is one.
    mode
        By default, the first that the chain suits and has a factor for.
    releases
        Whether the factor must cover release dates, if the chain takes them.
    parameters
        Values to fix. Each other parameter becomes a symbol.

    Raises
    ------
    InputError
        If the method is no chain from an instance to a schedule.

    Examples
    --------
    >>> sm.guarantee("lst").factor
    1 + 1/(1 - beta)
    """
    chain, name = resolve_method(method, parameters)
    scopes = [Scope() if mode is None else Scope(modes=mode)]
    while isinstance(chain, Scoped):
        scopes.append(chain.scope)
        chain = chain.method
    if not isinstance(chain, Chain):
        raise InputError(
            f"{name} is no chain, so it has no expression for its factor. Solve an "
            "instance with it, and read the result's guarantee."
        )
    chain.check_ends(name)

    fixed = set(chain.without_aliases(parameters))
    if isinstance(method, str) and ">>" not in method:  # There, an alias always wins.
        fixed |= {alias for step in chain.steps for alias in step.aliases}

    scopes += [step.scope for step in chain._for_proof()]
    releases = releases and all(scope.releases for scope in scopes)
    suited = (m for m in MODES if all(m in scope.modes for scope in scopes))
    found = (symbolic_guarantee(chain, fixed, m, releases) for m in suited)
    return next(filter(None, found), None)
