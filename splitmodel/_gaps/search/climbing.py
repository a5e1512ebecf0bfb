"""The best times for a pattern, by successive linear programs."""

from dataclasses import replace

import numpy as np

from splitmodel._gaps.certificates.floats import as_program
from splitmodel._gaps.search.candidate import Candidate
from splitmodel._gaps.search.landscape import Landscape, Point
from splitmodel._gaps.search.stepping import floored, next_step
from splitmodel._problem import Floats

STEPS = 24
REACH = 0.7  # How far a time may move in one step, relative to its size.
BLURS = 1.0, 0.6, 0.35, 0.2  # Of the first steps, in which every machine counts.


def climb(
    landscape: Landscape,
    candidate: Candidate,
    rng: np.random.Generator | None = None,
    rival: float = 0.0,
    reach: float = REACH,
) -> Candidate | None:
    """Returns a local optimum, or ``None`` once it cannot hope to beat ``rival``.

    With ``rng``, the first steps hold a point that spreads each job over all its pairs,
    and lengthen every machine. Otherwise the climb tends to build on the part of the
    pattern that happens to be longest, and to let the rest wither.
    """
    ceiling = np.repeat(landscape.ceilings, len(candidate.pairs[0]))
    candidate = candidate.with_data(np.minimum(candidate.data, ceiling))
    floors, blurs = ({}, ()) if rng is None else (_floors(candidate, rng), BLURS)
    if (start := _start(landscape, candidate, floors)) is None:
        return None

    candidate, point = start
    reaches, last, hope = np.full(len(ceiling), reach), 0 * ceiling, 0.0
    tangents: list[Floats] = []
    for step in range(-len(blurs), STEPS):
        data = candidate.data
        span = reaches * np.maximum(data, 0.25) * (data > 0)
        box = np.maximum(data - span, 0), np.minimum(data + span, ceiling)
        held = (floors, blurs[step]) if step < 0 else ({}, 0.0)
        found = next_step(landscape, candidate, point, box, tangents, *held)
        if found is None:
            if not last.any():
                break
            # The last step crossed a jump of the model. Go half of the way back.
            last, reaches = last / 2, reaches / 2
            candidate = candidate.with_data(np.maximum(data - last, 0))
            continue

        before, (moved, point, hope) = hope, found
        moved = np.where(moved > ceiling - 1e-7, ceiling, moved * (moved > 1e-7))
        candidate, change = candidate.with_data(moved), moved - data
        if step >= 1 and hope + 3 * abs(hope - before) < rival + 1e-6:
            return None
        if step >= 0 and abs(change).max() < 1e-6:
            break

        reaches[change * last < 0] /= 2.5  # A time that swings has met a kink.
        reaches *= 1 if step < STEPS // 3 else 0.6
        if step == -1:
            reaches[:] = reach / 2
        last = change
    return _without_idle_pairs(candidate, point)


def _floors(candidate: Candidate, rng: np.random.Generator) -> Point:
    """Draws the least share of each pair: mostly an even one, at times a small one."""
    machine, job = candidate.pairs
    low = 0.65 if rng.random() < 0.75 else 0.1
    least = rng.uniform(low, 1, len(job)) / np.bincount(job)[job]
    return {f"x[{i},{j}]": x for i, j, x in zip(machine, job, least, strict=True)}


def _start(
    landscape: Landscape, candidate: Candidate, floors: Point
) -> tuple[Candidate, Point] | None:
    """Shrinks the times until the model has a point at the guess 1, and returns it."""
    for _ in range(5):
        model = landscape.model(candidate)
        program, names = as_program(model, 1.0), list(model.bounds)
        spread = replace(program, lower=floored(program, names, floors))
        if (values := landscape.solve(spread)) is not None:
            return candidate, dict(zip(names, values.tolist(), strict=True))
        candidate = candidate.with_data(0.75 * candidate.data)
    return None


def _without_idle_pairs(candidate: Candidate, point: Point) -> Candidate | None:
    """Bars the pairs that the point leaves empty, which only schedules gain from."""
    times = candidate.times.copy()
    for i, j in zip(*candidate.pairs, strict=True):
        if point.get(f"x[{i},{j}]", 1) < 1e-9:
            times[:, i, j] = np.inf
    return Candidate(times).tidied()
