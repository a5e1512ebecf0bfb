"""The best times for a pattern, by successive linear programs in a trust region.

Each LP holds a fractional point and the good schedules of the current times. It moves
the times and the point together, to first order, so that the point stays feasible at
the guess 1 and the best of those schedules becomes as long as possible.
"""

from dataclasses import replace

import numpy as np

from splitmodel._gaps.certificates.floats import as_program
from splitmodel._gaps.search.candidate import Candidate
from splitmodel._gaps.search.dual_numbers import value_of
from splitmodel._gaps.search.evaluator import Evaluator, Point
from splitmodel._gaps.search.schedules import schedule_gradients
from splitmodel._problem import Floats
from splitmodel._solvers import Program

STEPS = 24
SMOOTHINGS = 1.0, 0.6, 0.35, 0.2  # Of the warm-up steps, in which every machine counts.
RADIUS = 0.7  # How far a time may move in one step, relative to its size.
MIN_SIZE = 0.25  # A shorter time moves as far as one of this size.
KINK_DIVISOR = 2.5  # Of the radius of a time that turns back, and so has met a kink.
RADIUS_DECAY = 0.6  # In each step after the first third.
GAINS_TO_COME = 3  # How often the last step's gain is expected again.
START_TRIALS, START_SHRINK = 5, 0.75  # For times at which the model has no point.
EVEN_CHANCE = 0.75  # That the warm-up spreads the jobs evenly.
EVEN_SHARE, SMALL_SHARE = 0.65, 0.1  # The least part of an equal share, if so or not.

EXCESS_PENALTY = 10.0  # The price of exceeding the guess.
TIME_PENALTY = 1e-4  # The price of time, which makes useless times vanish.
WARM_UP_REWARD = 10 * TIME_PENALTY  # For time, which keeps all of the pattern in use.
CUT_ROUNDS, CUTS = 4, 60  # How often schedules join an LP, and how many at once.
TANGENTS = 4  # How many earlier gradients of a black box stay in it.

CONVERGED = 1e-6  # A smaller change of the times or of the gap counts as none.
LP_TOLERANCE = 1e-7  # That of HiGHS for feasibility.
NO_SHARE = 1e-9  # A pair with a smaller share is unused.
HASH_DIGITS = 9  # Schedules whose hashes agree to so many digits count as one.


def optimise_times(
    evaluator: Evaluator,
    candidate: Candidate,
    rng: np.random.Generator | None = None,
    to_beat: float = 0.0,
    radius: float = RADIUS,
) -> Candidate | None:
    """Returns a local optimum, or ``None`` once the gap ``to_beat`` is out of reach.

    With ``rng``, warm-up steps hold a point that spreads each job over all its pairs,
    and lengthen every machine. Otherwise only the part of the pattern that happens to
    be longest tends to grow, and the other times go to zero.
    """
    longest = np.repeat(evaluator.max_times, len(candidate.pairs[0]))
    candidate = candidate.with_data(np.minimum(candidate.data, longest))
    min_shares = {} if rng is None else _draw_min_shares(candidate, rng)
    if (start := _feasible_start(evaluator, candidate, min_shares)) is None:
        return None

    candidate, point = start
    radii, last, predicted = np.full(len(longest), radius), np.zeros_like(longest), 0.0
    tangents: list[Floats] = []
    for step in range(0 if rng is None else -len(SMOOTHINGS), STEPS):
        data = candidate.data
        span = np.where(data > 0, radii * np.maximum(data, MIN_SIZE), 0)
        region = np.maximum(data - span, 0), np.minimum(data + span, longest)
        warm_up = (min_shares, SMOOTHINGS[step]) if step < 0 else ({}, 0.0)
        found = _step(evaluator, candidate, point, region, tangents, *warm_up)
        if found is None:
            if not last.any():
                break
            # The last step crossed a jump of the model. Go half of the way back.
            last, radii = last / 2, radii / 2
            candidate = candidate.with_data(np.maximum(data - last, 0))
            continue

        before, (moved, point, predicted) = predicted, found
        moved = np.where(moved > LP_TOLERANCE, moved, 0)
        moved = np.where(moved > longest - LP_TOLERANCE, longest, moved)
        candidate, change = candidate.with_data(moved), moved - data
        at_best = predicted + GAINS_TO_COME * abs(predicted - before)
        if step >= 1 and at_best < to_beat + CONVERGED:
            return None
        if step >= 0 and abs(change).max() < CONVERGED:
            break

        radii[change * last < 0] /= KINK_DIVISOR
        if step >= STEPS // 3:
            radii *= RADIUS_DECAY
        if step == -1:  # The warm-up ends.
            radii[:] = radius / 2
        last = change
    return _without_unused_pairs(candidate, point)


def _draw_min_shares(candidate: Candidate, rng: np.random.Generator) -> Point:
    """Draws the least share of each pair: mostly an even one, at times a small one."""
    machine, job = candidate.pairs
    low = EVEN_SHARE if rng.random() < EVEN_CHANCE else SMALL_SHARE
    least = rng.uniform(low, 1, len(job)) / np.bincount(job)[job]
    return {f"x[{i},{j}]": x for i, j, x in zip(machine, job, least, strict=True)}


def _lower_bounds(program: Program, names: list[str], min_shares: Point) -> Floats:
    least = [min_shares.get(name, -np.inf) for name in names]
    return np.clip(least, program.lower, program.upper)


def _feasible_start(
    evaluator: Evaluator, candidate: Candidate, min_shares: Point
) -> tuple[Candidate, Point] | None:
    """Shrinks the times until the model has a point at the guess 1, and returns it."""
    for _ in range(START_TRIALS):
        model = evaluator.model(candidate)
        program, names = as_program(model, 1.0), list(model.bounds)
        spread = replace(program, lower=_lower_bounds(program, names, min_shares))
        if (values := evaluator.solve(spread)) is not None:
            return candidate, dict(zip(names, values.tolist(), strict=True))
        candidate = candidate.with_data(START_SHRINK * candidate.data)
    return None


def _step(
    evaluator: Evaluator,
    candidate: Candidate,
    point: Point,
    region: tuple[Floats, Floats],
    tangents: list[Floats],
    min_shares: Point,
    smoothing: float,
) -> tuple[Floats, Point, float] | None:
    """Returns the next times within the region, their point, and the predicted gap.

    A black box has only its value, whose gradient cannot show a kink. So its gradients
    are collected in ``tangents``, and the latest all stay as rows.
    """
    model, gradients = evaluator.linearised(candidate, point)
    lp, names = as_program(model, 1.0, value_of), list(model.bounds)
    data, no_cost = candidate.data, np.zeros(len(names))
    schedules = schedule_gradients(candidate, evaluator.mode, smoothing)
    schedules = _distinct(schedules, data)

    # The columns are the point, the times, the optimum and the excess over the guess.
    rows = np.hstack([np.vstack([lp.matrix.toarray(), lp.cost]), gradients])
    rows = np.hstack([rows, np.zeros((len(rows), 2))])
    rows[-1, -1] = -1
    row_lower = np.append(lp.row_lower, -np.inf) + gradients @ data
    row_upper = np.append(lp.row_upper, 1 - lp.offset) + gradients @ data
    if evaluator.black_box:
        for tangent in tangents[-TANGENTS:]:
            # A value scales with the times, so its tangents pass through the origin.
            # One that lies above the value here is lowered to it.
            above = max(0.0, float(tangent @ data) - lp.offset)
            rows = np.vstack([rows, np.r_[no_cost, tangent, 0, -1]])
            row_lower = np.append(row_lower, -np.inf)
            row_upper = np.append(row_upper, 1 + above)
        tangents.append(gradients[-1])
    price = np.full(len(data), -WARM_UP_REWARD if smoothing else TIME_PENALTY)
    lower = _lower_bounds(lp, names, min_shares)

    chosen, found = np.arange(len(schedules)) < CUTS, None
    for _ in range(CUT_ROUNDS):
        cuts = np.zeros((chosen.sum(), rows.shape[1]))
        cuts[:, len(names) : -2], cuts[:, -2] = -schedules[chosen], 1
        program = Program(
            matrix=np.vstack([rows, cuts]),
            cost=np.concatenate([no_cost, price, [-1, EXCESS_PENALTY]]),
            row_lower=np.append(row_lower, np.full(len(cuts), -np.inf)),
            row_upper=np.append(row_upper, np.zeros(len(cuts))),
            lower=np.concatenate([lower, region[0], [0, 0]]),
            upper=np.concatenate([lp.upper, region[1], [np.inf, np.inf]]),
            integer=np.append(lp.integer, [False] * (len(data) + 2)),
        )
        if (values := evaluator.solve(program)) is None:
            break
        moved, (makespan, excess) = values[len(names) : -2], values[-2:]
        point = dict(zip(names, values.tolist(), strict=False))
        found = moved, point, makespan / (1 + excess)

        beaten = schedules @ moved < makespan - LP_TOLERANCE
        if not len(shorter := np.flatnonzero(beaten & ~chosen)):
            break
        chosen[shorter[np.argsort(schedules[shorter] @ moved)[:CUTS]]] = True
    return found


def _distinct(schedules: Floats, data: Floats) -> Floats:
    """Returns each row once, with the shortest schedule first."""
    hashes = schedules @ np.sin(np.arange(len(data)) + 1)
    rows = schedules[np.unique(hashes.round(HASH_DIGITS), return_index=True)[1]]
    return rows[np.argsort(rows @ data, stable=True)]


def _without_unused_pairs(candidate: Candidate, point: Point) -> Candidate | None:
    """Bars the pairs that the point leaves empty, which only schedules gain from."""
    times = candidate.times.copy()
    for i, j in zip(*candidate.pairs, strict=True):
        if point.get(f"x[{i},{j}]", 1) < NO_SHARE:
            times[:, i, j] = np.inf
    return Candidate(times).tidied()
