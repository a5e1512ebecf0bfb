"""From a formulation to the worst instance found, simplified and certified."""

import math
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import Any

from splitmodel._gaps.certificates.certificate import Certificate
from splitmodel._gaps.certificates.certify import measure_and_certify
from splitmodel._gaps.certificates.naming import Uncertifiable, name_of
from splitmodel._gaps.gap import Gap, gap
from splitmodel._gaps.search import state as saved
from splitmodel._gaps.search.explorer import Explorer
from splitmodel._gaps.search.landscape import Landscape, OutOfTime
from splitmodel._gaps.search.simplifying import in_integers, in_order, smaller
from splitmodel._gaps.small_instances import trial_instances
from splitmodel._language import is_built_in, resolve_formulation
from splitmodel._methods.refutation import try_to_refute
from splitmodel._problem import Instance
from splitmodel._solvers import Context, Deadline, Progress, Solver
from splitmodel._support import InputError, InputWarning, SolverError

MAX_SIZE = 100
SAVE_EVERY = 10.0  # Seconds.
GRACE = 20.0  # Seconds that each last step may take, however little time is left.


@dataclass(frozen=True, eq=False)
class Finding:
    """The worst instance that a search found, with its gap measured afresh.

    ``certificate`` is ``None`` if the formulation cannot be evaluated exactly.
    ``rounds`` counts the patterns tried, with those of the runs that it resumed.
    """

    instance: Instance
    measured: Gap
    certificate: Certificate | None = field(repr=False)
    rounds: int

    @property
    def gap(self) -> float:
        """The certified gap, or else the least that the measured one can be."""
        proof = self.certificate
        return self.measured.interval[0] if proof is None else float(proof.gap)


def search(
    formulation: Any,
    *,
    machines: int,
    jobs: int,
    mode: str | None = None,
    time_limit: float | None = None,
    rounds: int | None = None,
    seed: int = 0,
    state: str | PathLike[str] | None = None,
    solver: str | Solver = "highs",
    progress: Callable[[Progress], object] | None = None,
) -> Finding:
    """Seeks the instance of at most that size with the largest makespan gap.

    Parameters
    ----------
    mode
        By default ``split``, or ``nonpreemptive`` if the formulation lacks that.
    time_limit, rounds
        It stops at the first of them, or at Ctrl-C. With neither it takes a minute.
        The same seed and number of rounds give the same instance.
    state
        A file in which the search is saved as it goes. If that holds a search of this
        formulation, mode, size and seed, it goes on from there.
    solver
        Measures and certifies the instance found. The rounds always use HiGHS.
    """
    _check_count("machines", machines, 1, MAX_SIZE)
    _check_count("jobs", jobs, 1, MAX_SIZE)
    _check_count("seed", seed, 0, 2**63)
    _check_count("rounds", 1 if rounds is None else rounds, 1, 2**63)
    seconds = 60 if time_limit is None and rounds is None else time_limit
    context = Context.start(solver, seconds, seed, progress)

    formulation = resolve_formulation(formulation)
    modes = [m for m in ("split", "nonpreemptive") if m in formulation.scope.modes]
    mode = [*modes, "preemptive"][0] if mode is None else mode
    _try_out(formulation, mode, context)

    landscape = Landscape(formulation, mode, machines)
    explorer = Explorer(landscape, machines, jobs, seed)
    reserve = min(context.deadline.remaining / 6, 8)
    _explore(explorer, context, reserve, rounds, None if state is None else Path(state))

    best = explorer.ranked()[0]
    landscape.deadline = Deadline(max(context.deadline.remaining - reserve / 2, 0))
    with suppress(OutOfTime):
        for simpler in smaller(landscape, best):
            best = simpler
    candidate, landscape.deadline = best.candidate, Deadline(GRACE)
    with suppress(OutOfTime):
        candidate = in_integers(landscape, best)

    instance = in_order(candidate).instance(mode)
    context = replace(
        context, deadline=Deadline(max(context.deadline.remaining, GRACE))
    )
    try:
        measured, certificate = measure_and_certify(instance, formulation, context, {})
    except (Uncertifiable, SolverError) as error:
        warnings.warn(f"The gap is not certified. {error}", InputWarning, stacklevel=2)
        measured = gap(instance, formulation, solver=context.solver, time_limit=GRACE)
        return Finding(instance, measured, None, explorer.rounds)
    return Finding(instance, measured, certificate, explorer.rounds)


def _try_out(formulation: Any, mode: str, context: Context) -> None:
    """Refuses a misfit, and tries to refute a user's model before it is searched.

    The search seeks large gaps, so it would steer clear of bounds that are too high.
    """
    gap(Instance([[1, 2], [2, 4]], mode=mode), formulation, solver=context.solver)
    if is_built_in(formulation):
        return

    patience = context.deadline.within(context.deadline.remaining / 10)
    for instance in trial_instances(mode, formulation.scope.setups):
        relaxation = formulation.relax(instance, Context(context.solver))
        try_to_refute(repr(formulation), relaxation.lower_bound, instance, context)
        if patience.expired:
            break


def _explore(
    explorer: Explorer,
    context: Context,
    reserve: float,
    rounds: int | None,
    path: Path | None,
) -> None:
    """Resumes, plays rounds until ``reserve`` seconds are left, and saves."""
    landscape, (machines, jobs) = explorer.landscape, explorer.size
    name = name_of(landscape.formulation)
    key = f"{name}, {landscape.mode}, {machines} × {jobs}, seed {explorer.seed}"

    def save() -> float:
        if path is not None:
            candidates = [elite.candidate for elite in explorer.ranked()]
            saved.save(path, key, explorer.rounds, candidates)
        return time.monotonic()

    if path is not None:
        explorer.rounds, candidates = saved.load(path, key, explorer.size)
        for candidate in candidates:  # Measured anew: the formulation may have changed.
            explorer.offer(candidate)
    if not explorer.archive:
        explorer.start()

    last_saved = save()
    landscape.deadline = Deadline(max(context.deadline.remaining - reserve, 0))
    try:
        while rounds is None or explorer.rounds < rounds:
            explorer.play_round()
            context.report(
                f"round {explorer.rounds}", explorer.ranked()[0].gap, math.inf
            )
            if time.monotonic() > last_saved + SAVE_EVERY:
                last_saved = save()
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        context.deadline.expire()
    finally:
        save()


def _check_count(name: str, value: Any, least: int, most: int) -> None:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not (whole and least <= value <= most):
        upto = f" to {most}" if most == MAX_SIZE else ""
        raise InputError(
            f"{name} is {value!r:.40}. Give a whole number from {least}{upto}."
        )
