"""The restricted master: the author's model, with each block replaced by its points."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from splitmodel._engine.generation.blocks import Block
from splitmodel._engine.generation.components import Columns, attached
from splitmodel._engine.generation.rows import CutKey, with_all_variables, with_cuts
from splitmodel._problem import Floats
from splitmodel._solvers import Program
from splitmodel._solvers.compiler import Compiled
from splitmodel._solvers.scaling import Scaling
from splitmodel._support import InputError

ColumnKey = tuple[str, Hashable, Hashable]  # The family's name, the block, the key.


class Point(NamedTuple):
    """A column of the master. ``block`` is a position in ``Master.blocks``."""

    block: int
    key: Hashable
    values: Floats


class Master:
    """Its LP has a row for each block and then the model's rows. Its columns are the
    variables in no block, and then the points. Both grow only at the end, so that a
    basis stays of use.
    """

    def __init__(self, compiled: Compiled) -> None:
        self.compiled = with_all_variables(compiled)
        self.blocks = [
            Block(name, family, label, self.compiled)
            for name, family in attached(compiled.model, Columns).items()
            for label in family.variables
        ]
        self.points: list[Point] = []
        self._known: set[tuple[int, Hashable]] = set()

        owners = np.zeros(len(self.whole.cost), dtype=int)
        for block in self.blocks:
            np.add.at(owners, block.positions, 1)
        if owners.max(initial=0) > 1:
            variable = self.compiled.variables[owners.argmax()]
            raise InputError(f"{variable.name} is in two blocks. Keep it in one.")
        if self.blocks and self.whole.is_mip:
            raise InputError("A model with Columns must be an LP. Relax its integers.")
        self.free = np.flatnonzero(owners == 0)
        self._rows, self._values = [self.free], [np.ones(len(self.free))]
        self._ends = list(range(len(self.free) + 1))

    @property
    def whole(self) -> Program:
        """The model with its cuts, in the author's variables."""
        return self.compiled.program

    def add_point(self, index: int, key: Hashable) -> bool:
        """Adds the point of a block that a key names, and tells whether it is new."""
        block = self.blocks[index]
        if (index, key) in self._known or (values := block.point(key)) is None:
            return False
        self._known.add((index, key))
        self.points.append(Point(index, key, values))
        used = values.nonzero()[0]
        self._rows.append(block.positions[used])
        self._values.append(values[used])
        self._ends.append(self._ends[-1] + len(used))
        return True

    def add_points(self, keys: Iterable[ColumnKey]) -> None:
        index = {(block.name, block.label): k for k, block in enumerate(self.blocks)}
        for name, label, key in keys:
            if (name, label) in index:
                self.add_point(index[name, label], key)

    def add_cuts(self, keys: Iterable[CutKey]) -> bool:
        """Adds cuts, and tells whether any is new."""
        before, self.compiled = self.compiled, with_cuts(self.compiled, keys)
        return self.compiled is not before

    def refine(self, values: Floats) -> bool:
        """Adds the convex parts' cuts that a solution violates, and tells if any."""
        convex = self.compiled.convex
        return convex is not None and self._extend(convex.refined(self.whole, values))

    def widen(self) -> bool:
        """Adds cuts against an unbounded LP, unless there are none left to try."""
        convex = self.compiled.convex
        return convex is not None and self._extend(convex.widened(self.whole))

    def _extend(self, program: Program | None) -> bool:
        if program is not None:
            self.compiled = self.compiled.extended(program)
        return program is not None

    def key_of(self, point: Point) -> ColumnKey:
        block = self.blocks[point.block]
        return block.name, block.label, point.key

    def expansion(self) -> sparse.csc_array:
        """Returns the matrix that takes the LP's variables to the author's."""
        entries = np.concatenate(self._values), np.concatenate(self._rows), self._ends
        return sparse.csc_array(entries, (len(self.whole.cost), len(self._ends) - 1))

    def program(self, expansion: sparse.csc_array) -> Program:
        whole, free, count = self.whole, self.free, len(self.points)
        if not self.blocks:
            return whole

        ones = np.ones(len(self.blocks))
        starts = np.concatenate([np.zeros(len(free), dtype=int), np.arange(count + 1)])
        convexity = sparse.csc_array(
            (np.ones(count), [point.block for point in self.points], starts),
            (len(ones), len(free) + count),
        )
        return Program(
            matrix=sparse.vstack([convexity, whole.matrix @ expansion], format="csc"),
            cost=whole.cost @ expansion,
            offset=whole.offset,
            row_lower=np.append(ones, whole.row_lower),
            row_upper=np.append(ones, whole.row_upper),
            lower=np.append(whole.lower[free], np.zeros(count)),
            upper=np.append(whole.upper[free], np.full(count, np.inf)),
            magnitude=np.append(whole.magnitude[free], np.ones(count)),
        )

    def row_units(self) -> Floats:
        return Scaling.of(self.whole).row

    def elastic(self, program: Program) -> Program:
        """Returns the LP of least violation. Its slacks come before its columns."""
        units = self.row_units()
        rows = np.arange(len(units)) + len(self.blocks)
        slacks = 2 * len(units)
        matrix = sparse.csc_array(
            (np.append(units, -units), np.tile(rows, 2), np.arange(slacks + 1)),
            (program.matrix.shape[0], slacks),
        )
        return replace(
            program,
            matrix=sparse.hstack([matrix, program.matrix], format="csc"),
            cost=np.repeat([1, 0], [slacks, len(program.cost)]),
            offset=0.0,
            lower=np.append(np.zeros(slacks), program.lower),
            upper=np.append(np.full(slacks, np.inf), program.upper),
            magnitude=np.append(np.ones(slacks), program.magnitude),
            integer=False,
        )
