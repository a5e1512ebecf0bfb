"""The author's model as matrices, which grow with each cut."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression
from pyomo.core.expr.relational_expr import RelationalExpression
from scipy import sparse

from splitmodel._engine.generation.components import Cuts, attached
from splitmodel._solvers.compiler import Compiled, compile_model
from splitmodel._support import InputError

CutKey = tuple[str, Hashable]  # The family's name, and the author's key.


def with_all_variables(compiled: Compiled) -> Compiled:
    """Gives a column to the variables that only a point or a cut will mention."""
    members = list(compiled.model.component_data_objects(pyo.Var))
    extra = [members[k] for k in np.flatnonzero(compiled.columns(members) < 0)]
    if not extra:
        return compiled

    listing = pyo.Block(concrete=True)
    listing.all = pyo.Objective(expr=LinearExpression(compiled.variables + extra))
    listed, old = compile_model(listing), compiled.program
    added = len(listed.variables) - len(compiled.variables)
    matrix = old.matrix.copy()
    matrix.resize(matrix.shape[0], len(listed.variables))
    program = replace(
        old,
        matrix=matrix,
        cost=np.append(old.cost, np.zeros(added)),
        magnitude=np.append(old.magnitude, np.zeros(added)),
        lower=listed.program.lower,
        upper=listed.program.upper,
        integer=listed.program.integer,
    )
    return replace(
        compiled, program=program, variables=listed.variables, _index=listed._index
    )


def with_cuts(compiled: Compiled, keys: Iterable[CutKey]) -> Compiled:
    """Appends those of the cuts that hold and are new. Only they are compiled."""
    model, families = compiled.model, attached(compiled.model, Cuts)
    batch = pyo.Block(concrete=True)
    batch.rows = pyo.ConstraintList()
    for name, key in keys:
        family = families.get(name)
        if family is None or key in family.added:
            continue
        if (inequality := family.inequality(key)) is None:
            continue
        if not isinstance(inequality, RelationalExpression):
            raise InputError(
                f"model.{name} gave {inequality!r:.40} for the key {key!r:.40}. Return "
                "a constraint on the model's variables, or None."
            )
        family.added[key] = batch.rows.add(inequality)
    if not len(batch.rows):
        return compiled

    batch.objective = pyo.Objective(expr=0)
    cuts = compile_model(batch)
    if cuts.convex is not None:
        raise InputError("A cut is not linear. State it as a constraint of the model.")
    batch.del_component("objective")
    model.add_component(f"cuts_from_{len(compiled.constraints)}", batch)

    old, new = compiled.program, cuts.program
    if ((positions := compiled.columns(cuts.variables)) < 0).any():
        raise InputError(
            "A cut uses a variable of another model. Use this model's own."
        )
    row, column, value = new.entries()
    shape = len(cuts.constraints), len(old.cost)
    matrix = sparse.csc_array((value, (row, positions[column])), shape)
    program = replace(
        old,
        matrix=sparse.vstack([old.matrix, matrix]),
        row_lower=np.append(old.row_lower, new.row_lower),
        row_upper=np.append(old.row_upper, new.row_upper),
    )
    constraints = compiled.constraints + cuts.constraints
    return replace(compiled, program=program, constraints=constraints)
