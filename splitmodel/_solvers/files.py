"""Handing a program to a solver as an MPS file."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from splitmodel._solvers.call import Call
from splitmodel._solvers.watching import watch

GRACE_SECONDS = 0.6  # For a command to write its answer, before it is killed.


@contextmanager
def mps_file(call: Call) -> Iterator[Path]:
    """Writes the program into a folder that is removed afterwards."""
    with TemporaryDirectory(prefix="splitmodel-") as folder:
        path = Path(folder, "model.mps")
        path.write_text("\n".join(_mps_lines(call)))
        yield path


def execute(call: Call, command: str, *arguments: object) -> tuple[str, bool]:
    """Runs a command. Returns its output, and whether it was killed for being late."""
    if (path := shutil.which(command)) is None:
        raise ModuleNotFoundError(command)

    killed = False
    with subprocess.Popen(
        [path, *map(str, arguments)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as process:

        def kill() -> None:
            nonlocal killed
            killed = True
            process.kill()

        output, _ = watch(process.communicate, kill, call.deadline, GRACE_SECONDS)
    return output, killed


def flags(call: Call, prefix: str) -> Iterator[object]:
    """Yields the options as arguments. A switch has the value None, "" or True."""
    for name, value in call.options.items():
        yield prefix + name
        if value not in (None, "") and value is not True:
            yield value


def _mps_lines(call: Call) -> Iterator[str]:
    program = call.program
    yield from ("NAME model FREE", "ROWS", " N cost")
    yield from (f" {sense} r{i}" for i, sense in enumerate(call.senses.tolist()))

    yield "COLUMNS"
    starts, rows = program.matrix.indptr.tolist(), program.matrix.indices.tolist()
    entries = program.matrix.data.tolist()
    for j, cost in enumerate(program.cost.tolist()):
        lines = [f" x{j} cost {cost}"]
        lines += (f" x{j} r{rows[k]} {entries[k]}" for k in range(*starts[j : j + 2]))
        if program.integer[j]:
            lines = [" m 'MARKER' 'INTORG'", *lines, " m 'MARKER' 'INTEND'"]
        yield from lines

    yield "RHS"
    yield from (f" rhs r{i} {side}" for i, side in enumerate(call.sides.tolist()))

    yield "BOUNDS"
    bounds = zip(program.lower.tolist(), program.upper.tolist(), strict=True)
    for j, (low, high) in enumerate(bounds):
        yield f" LO box x{j} {low}" if low > -np.inf else f" MI box x{j}"
        yield f" UP box x{j} {high}" if high < np.inf else f" PL box x{j}"
    yield "ENDATA\n"
