"""Lifting a Pyomo model: which variables are 0 or 1, and the rows that this adds."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import pyomo.core as pyo
from pyomo.common.modeling import unique_component_name
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from pyomo.repn import generate_standard_repn

from splitmodel._engine.generation.components import is_generated
from splitmodel._engine.model import SelfReading
from splitmodel._language.formulation import Formulation
from splitmodel._language.lifting_products import (
    ONE,
    Monomial,
    Row,
    count_entries,
    products,
)
from splitmodel._problem import Instance
from splitmodel._support import InputError

MAX_ENTRIES = 2_000_000


def check_liftable(model: pyo.ConcreteModel, name: str) -> None:
    if not isinstance(model, pyo.Block):
        raise InputError(f"{name} gave {model!r:.40}. End it with 'return model'.")
    if is_generated(model):
        raise InputError(
            f"{name} generates its columns or cuts, and a lift needs all of them at "
            "once. Lift a formulation that states them, such as setup-lp."
        )


def whole_variables(
    model: pyo.ConcreteModel,
    names: Sequence[str],
    base: Formulation,
    instance: Instance,
) -> list[Any]:
    """Returns the variables of those names, unless a schedule may need fractions."""
    known = [variable.name for variable in model.component_objects(pyo.Var)]
    whole = []
    for name in dict.fromkeys(names or ["y" if "y" in known else "x"]):
        if name not in known:
            raise InputError(
                f"{base!r} has no variable {name} to lift on. Name one that is 0 or 1 "
                f"in each schedule, as in on='y'. It has {', '.join(known)}."
            )
        variable = model.find_component(name)
        if cause := _why_fractional(variable, base, instance):
            raise InputError(
                f"{base!r} cannot be lifted on {name}, which {cause}. The bound would "
                "be wrong. Lift on a variable that is 0 or 1 in each schedule, such "
                "as the y of setup-lp."
            )
        whole += [member for member in variable.values() if not member.fixed]
    return whole


def _why_fractional(variable: Any, base: Formulation, instance: Instance) -> str | None:
    model = variable.model()
    on_grid = variable.name == "y" and isinstance(model, SelfReading)
    if (variable.name == "x" or on_grid) and instance.mode != "nonpreemptive":
        return f"is a fraction of a job in {instance.mode} mode"
    if on_grid and base._is_built_in and "preemptive" in base.scope.modes:
        return "is the fraction of a job that runs within an interval"
    if variable.name in ("makespan", "completion"):
        return "is a time"
    for lower, upper in (member.bounds for member in variable.values()):
        if (lower is not None and lower < 0) or (upper is not None and upper > 1):
            return "has bounds beyond 0 and 1"
    return None


def limit_makespan(model: pyo.ConcreteModel, guess: float) -> None:
    """Makes makespan ≤ guess a bound of the model, so that it is multiplied too."""
    for objective in model.component_data_objects(pyo.Objective, active=True):
        makespan = objective.expr
        if not pyo.is_fixed(makespan) and makespan.is_variable_type():
            makespan.setub(guess if makespan.ub is None else min(makespan.ub, guess))


def add_products(
    model: pyo.ConcreteModel, whole: list[Any], level: int, name: str
) -> None:
    """Adds the block ``lift``, with the variables ``product`` and the ``rows``."""
    variables, inequalities, equations = _read(model, whole, name)
    entries = count_entries(inequalities, equations, len(whole), level)
    if entries > MAX_ENTRIES:
        raise InputError(
            f"Level {level} of {name} on {len(whole):,} variables would have about "
            f"{Decimal(entries):.1e} coefficients, and the limit is "
            f"{MAX_ENTRIES:,}. Lower the level, or use a smaller instance."
        )

    lifted = list(products(inequalities, equations, len(whole), level))
    block = pyo.Block()
    model.add_component(unique_component_name(model, "lift"), block)
    monomials = dict.fromkeys(m for row, _ in lifted for m in row if len(m) > 1)
    names = [variable.name for variable in variables]
    labels = {m: "*".join(names[k] for k in m) for m in monomials}
    block.product = pyo.Var(list(labels.values()))

    column: dict[Monomial, Any] = {(k,): v for k, v in enumerate(variables)}
    for monomial, label in labels.items():
        column[monomial] = block.product[label]
        # All its factors but the last are 0 or 1.
        last = monomial[-1]
        lower, upper = (0, 1) if last < len(whole) else variables[last].bounds
        column[monomial].setlb(None if lower is None else min(lower, 0))
        column[monomial].setub(None if upper is None else max(upper, 0))

    block.rows = pyo.ConstraintList()
    for row, is_equation in lifted:
        terms = [MonomialTermExpression((a, column[m])) for m, a in row.items() if m]
        least = -row.get(ONE, 0)
        block.rows.add((least, LinearExpression(terms), least if is_equation else None))


def _read(
    model: pyo.ConcreteModel, whole: list[Any], name: str
) -> tuple[list[Any], list[Row], list[Row]]:
    """Returns the variables, whole ones first, and the rows that are ≥ 0 and = 0.

    Bounds are among the rows, except for the 0 and 1 of the whole variables.
    """
    variables = list(whole)
    position = {id(variable): k for k, variable in enumerate(whole)}
    sides = []
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        linear = generate_standard_repn(body, quadratic=False)
        if not linear.is_linear():
            raise InputError(
                f"{name} cannot be lifted: its constraint {constraint.name} is not "
                "linear."
            )
        row = {ONE: linear.constant}
        for variable, coefficient in zip(
            linear.linear_vars, linear.linear_coefs, strict=True
        ):
            if id(variable) not in position:
                position[id(variable)] = len(variables)
                variables.append(variable)
            row[position[id(variable)],] = coefficient
        sides.append((lower, row, upper))

    for k, variable in enumerate(variables):
        lower, upper = variable.bounds
        if k < len(whole):
            lower, upper = None if lower == 0 else lower, None if upper == 1 else upper
        sides.append((lower, {ONE: 0, (k,): 1}, upper))

    inequalities, equations = [], []
    for lower, row, upper in sides:
        if lower is not None and upper is not None and lower == upper:
            equations.append(row | {ONE: row[ONE] - lower})
            continue
        if lower is not None:
            inequalities.append(row | {ONE: row[ONE] - lower})
        if upper is not None:
            negated = {monomial: -a for monomial, a in row.items()}
            inequalities.append(negated | {ONE: upper - row[ONE]})
    return variables, inequalities, equations
