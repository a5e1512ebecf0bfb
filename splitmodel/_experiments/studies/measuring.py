"""One case, from its generator to its row."""

import math
import time
from pathlib import Path
from traceback import walk_tb
from typing import Any

from splitmodel._experiments.generators.generate import generate
from splitmodel._experiments.studies.fingerprint import Fingerprint, is_own, unpickled
from splitmodel._experiments.studies.plan import Case
from splitmodel._experiments.studies.rows import Row
from splitmodel._gaps.gap import best_known, value_at_most
from splitmodel._methods.bound import bound, relaxed
from splitmodel._methods.solve import solve
from splitmodel._problem import Instance
from splitmodel._solvers import Context, Solver
from splitmodel._support import InputError, SplitmodelError

LATE = 0.1  # With this share of its time left a case timed out: solvers stop early.
MAX_MESSAGE = 1000


def measure(case: Case) -> Row:
    """Returns the case's row, which says so if anything was raised."""
    row = case.row
    try:
        instance = _instance(case)
        row = row._replace(
            machines=instance.num_machines,
            jobs=instance.num_jobs,
            instance=Fingerprint(instance).digest,
        )
        subject = unpickled(case.subject) if case.subject else None
        solver, began = Solver(*case.solver), time.perf_counter()
        row = _run(row, instance, subject, solver, case)
        return row._replace(seconds=round(time.perf_counter() - began, 4))
    except (Exception, SystemExit) as error:
        status = "refused" if isinstance(error, InputError) else "failed"
        return row._replace(status=status, message=_explained(error))


def _instance(case: Case) -> Instance:
    source, options = unpickled(case.generator)
    if isinstance(source, Instance):
        return source
    return generate(source, seed=case.row.seed or 0, **{**options, **case.size})


def _run(row: Row, instance: Instance, subject: Any, solver: Solver, case: Case) -> Row:
    limit = case.time_limit
    context = Context.start(solver, limit)
    if row.role == "formulation":
        if case.has_optimum:  # That refutes a bound better than a quick schedule does.
            relaxation = relaxed(instance, subject, context, repr(subject))
        else:
            relaxation = bound(instance, subject, solver=solver, time_limit=limit)
        upper, settled = float(value_at_most(relaxation)), relaxation.converged
        row = row._replace(
            lower_bound=float(relaxation.lower_bound),
            value=upper if upper < math.inf else None,
        )
    else:
        if row.role == "optimum":
            result = best_known(instance, solver, context.deadline)
            settled = result.status == "optimal"
            row = row._replace(optimum=float(result.value), proven=settled)
        else:
            seed, settled = row.seed or 0, True
            result = solve(
                instance, subject, solver=solver, time_limit=limit, seed=seed
            )
            row = row._replace(guarantee=result.guarantee and float(result.guarantee))
        row = row._replace(
            lower_bound=float(result.lower_bound), value=float(result.value)
        )

    if settled:
        return row._replace(status="done")
    late = limit is not None and context.deadline.remaining <= LATE * limit
    return row._replace(
        status="timeout" if late else "done",
        message="Not settled: the true value lies between lower_bound and value.",
    )


def _explained(error: BaseException) -> str:
    """Describes an error in one line, with the last place in the user's code."""
    text = str(error)
    if not isinstance(error, SplitmodelError):
        text = f"{type(error).__name__}: {text}"
        for frame, line in reversed(list(walk_tb(error.__traceback__))):
            if is_own(frame.f_globals.get("__name__")):
                file = frame.f_globals.get("__file__") or frame.f_code.co_name
                text = f"{Path(file).name}, line {line}: {text}"
                break
    return "".join(c if c.isprintable() else " " for c in text[:MAX_MESSAGE])
