"""From a formulation to the worst instance found, simplified and certified."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from splitmodel._gaps.certificates.certificate import Certificate
from splitmodel._gaps.certificates.certify import measure_and_certify
from splitmodel._gaps.certificates.naming import Uncertifiable, name_of
from splitmodel._gaps.gap import Gap, gap
from splitmodel._gaps.search import state as saved
from splitmodel._gaps.search.evaluator import Evaluator, OutOfTime
from splitmodel._gaps.search.patterns import GapSearch
from splitmodel._gaps.search.simplifying import in_integers, in_order, smaller
from splitmodel._gaps.small_instances import trial_instances
from splitmodel._language import (
    Formulation,
    FormulationLike,
    is_built_in,
    resolve_formulation,
)
from splitmodel._methods.refutation import try_to_refute
from splitmodel._problem import Instance
from splitmodel._solvers import Context, Deadline, Progress, Solver
from splitmodel._support import InputWarning, SolverError, whole

MAX_SIZE = 100
MAX_SEED = 2**63
DEFAULT_SECONDS = 60
SAVE_EVERY = 10.0  # Seconds.
TRIAL_SHARE = 0.1  # Of the time, for trying to refute a user's model.
RESERVE_SHARE, MAX_RESERVE = 1 / 6, 8  # Of the time, for simplifying and certifying.
GRACE = 20.0  # Seconds that each last step may take, however little time is left.


@dataclass(frozen=True, eq=False)
class Finding:
    """The worst instance that a search found, with its gap measured afresh.

    Attributes
    ----------
    instance, measured
        The instance, and what ``gap`` finds on it.
    certificate
        ``None`` if the formulation cannot be evaluated exactly.
    rounds
        The patterns tried, with those of the runs that it resumed.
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
    formulation: FormulationLike,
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
    formulation
        As for ``bound``. Its scope must hold the makespan.
    machines, jobs
        The most that the instance may have, up to 100.
    mode
        By default ``split``, or ``nonpreemptive`` if the formulation lacks that.
    time_limit, rounds, seed
        It stops at the first of them, or at Ctrl-C. With neither it takes a minute.
        The same seed and number of rounds give the same instance.
    state
        A file in which the search is saved as it goes. If that holds a search of this
        formulation, mode, size and seed, it goes on from there.
    solver
        Measures and certifies the instance found. The rounds always use HiGHS.
    progress
        Called after each round, with the largest gap so far as ``lower``.

    Returns
    -------
    Finding
        The instance, simplified, with its gap and certificate.

    Raises
    ------
    InputError
        If the formulation does not fit the mode, or ``state`` is another kind of file.
    VerificationError
        If a schedule refutes the formulation's bound.

    Examples
    --------
    >>> sm.search("lst", machines=2, jobs=2, rounds=4).certificate.gap
    Fraction(4, 3)
    """
    size = whole("machines", machines, 1, MAX_SIZE), whole("jobs", jobs, 1, MAX_SIZE)
    seed = whole("seed", seed, 0, MAX_SEED)
    if rounds is not None:
        whole("rounds", rounds, 1)
    elif time_limit is None:
        time_limit = DEFAULT_SECONDS
    context = Context.start(solver, time_limit, seed, progress)

    formulation = resolve_formulation(formulation)
    if mode is None:
        modes = (m for m in ("split", "nonpreemptive") if m in formulation.scope.modes)
        mode = next(modes, "preemptive")
    _try_out(formulation, mode, context)

    evaluator = Evaluator(formulation, mode, machines)
    run = GapSearch(evaluator, size, seed)
    reserve = min(RESERVE_SHARE * context.deadline.remaining, MAX_RESERVE)
    _run_rounds(run, context, reserve, rounds, None if state is None else Path(state))

    best = run.ranked()[0]
    evaluator.deadline = Deadline(max(context.deadline.remaining - reserve / 2, 0))
    with suppress(OutOfTime):
        for simpler in smaller(evaluator, best):
            best = simpler
    candidate, evaluator.deadline = best.candidate, Deadline(GRACE)
    with suppress(OutOfTime):
        candidate = in_integers(evaluator, best)

    instance = in_order(candidate).instance(mode)
    deadline = Deadline(max(context.deadline.remaining, GRACE))
    context = replace(context, deadline=deadline)
    try:
        measured, certificate = measure_and_certify(instance, formulation, context, {})
    except (Uncertifiable, SolverError) as error:
        warnings.warn(f"The gap is not certified. {error}", InputWarning, stacklevel=2)
        measured = gap(instance, formulation, solver=context.solver, time_limit=GRACE)
        return Finding(instance, measured, None, run.rounds)
    return Finding(instance, measured, certificate, run.rounds)


def _try_out(formulation: Formulation, mode: str, context: Context) -> None:
    """Refuses a misfit, and tries to refute a user's model before it is searched.

    The search seeks large gaps, so it would steer clear of bounds that are too high.
    """
    gap(Instance([[1, 2], [2, 4]], mode=mode), formulation, solver=context.solver)
    if is_built_in(formulation):
        return

    patience = context.deadline.within(TRIAL_SHARE * context.deadline.remaining)
    for instance in trial_instances(mode, formulation.scope.setups):
        relaxation = formulation.relax(instance, Context(context.solver))
        try_to_refute(repr(formulation), relaxation.lower_bound, instance, context)
        if patience.expired:
            break


def _run_rounds(
    run: GapSearch,
    context: Context,
    reserve: float,
    rounds: int | None,
    path: Path | None,
) -> None:
    """Resumes, runs rounds until ``reserve`` seconds are left, and saves."""
    evaluator, (machines, jobs) = run.evaluator, run.size
    name = name_of(evaluator.formulation)
    key = f"{name}, {evaluator.mode}, {machines} × {jobs}, seed {run.seed}"

    def save() -> Deadline:
        if path is not None:
            saved.save(path, key, run.rounds, [best.candidate for best in run.ranked()])
        return Deadline(SAVE_EVERY)

    if path is not None:
        run.rounds, candidates = saved.load(path, key, run.size)
        for candidate in candidates:  # Measured anew: the formulation may have changed.
            run.offer(candidate)
    if not run.archive:
        run.start()

    next_save = save()
    evaluator.deadline = Deadline(max(context.deadline.remaining - reserve, 0))
    try:
        while rounds is None or run.rounds < rounds:
            run.run_round()
            context.report(f"round {run.rounds}", run.ranked()[0].gap, math.inf)
            if next_save.expired:
                next_save = save()
    except OutOfTime:
        pass
    except KeyboardInterrupt:
        context.deadline.expire()
    finally:
        save()
