"""``splitmodel guarantee``."""

from typing import Annotated, Any

from typer import Argument

import splitmodel as sm
from splitmodel._cli import options as o
from splitmodel._cli.terminal import number, print_facts, print_json, working

Method = Annotated[
    str, Argument(metavar="METHOD", help="A name from 'list', or a chain 'A >> B'.")
]


def guarantee(
    method: Method,
    json: o.Json = False,
    mode: o.Mode = None,
    alpha: o.Alpha = None,
    beta: o.Beta = None,
    gamma: o.Gamma = None,
    epsilon: o.Epsilon = None,
) -> None:
    """Derive a chain's proven factor, and its best parameters."""
    fixed = o.given(alpha=alpha, beta=beta, gamma=gamma, epsilon=epsilon)
    with working():
        found = sm.guarantee(method, mode=mode, **fixed)
        best = found and found.best()

    if json:
        print_json(
            {
                "method": method,
                "factor": found and str(found.factor),
                "conditions": found and list(map(str, found.conditions)),
                "parameters": best
                and {k: float(v) for k, v in best.parameters.items()},
                "guarantee": best and float(best.factor),
            }
        )
    elif found is None or best is None:
        print_facts({"Method": method, "Factor": "None: no theorem covers this chain."})
    else:
        facts = {"Method": method, "Factor": str(found.factor)}
        if found.conditions:
            facts["Provided"] = ", ".join(map(str, found.conditions))
        facts |= {f"Best {k}": _shown(v) for k, v in best.parameters.items()}
        print_facts(facts | {"Best factor": _shown(best.factor)})


def _shown(exact: Any) -> str:
    rounded = number(float(exact))
    return rounded if exact.is_Integer or exact.is_Float else f"{rounded} = {exact}"
