"""Changes to a sketch that keep it in its class. None knows a family of instances."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from random import Random
from typing import Any

from splitmodel._gaps.search.annealing.sketch import TIMES, Job, Sketch

DATE_RANGE = 2  # Release and due dates go up to so many times the largest number.
LABELS = {"family": 3, "order": 4}  # The most families and orders that are drawn.

# The chances of the random choices.
SYMMETRIC = 0.7  # A fresh sketch has a symmetry.
ALL_IN_CYCLES = 0.7  # That symmetry moves as many machines as it can.
TWO_MACHINES = 0.65  # A job in a graph is an edge, and not a loop.
ONE_MORE = 0.3  # A further move follows.
BY_ONE = 0.6  # A number changes by one, and is not drawn anew.
ALL_EQUALS = 0.25  # It changes in all the jobs that have it.


def coin(rng: Random) -> bool:
    return rng.random() < 0.5


def draw_symmetry(rng: Random, machines: int, machine_class: str) -> tuple[int, ...]:
    """Draws a permutation of the machines whose cycles have one length."""
    alike = machine_class in ("identical", "uniform")
    if alike or machines == 1 or rng.random() >= SYMMETRIC:
        return tuple(range(machines))
    length = rng.choice([2, rng.randint(2, machines), machines])
    cycles = machines // length
    if rng.random() >= ALL_IN_CYCLES:
        cycles = rng.randint(1, cycles)
    moved = [
        length * c + (k + 1) % length for c in range(cycles) for k in range(length)
    ]
    return (*moved, *range(len(moved), machines))


def redrawn(job: Job, sketch: Sketch, rng: Random, fields: Iterable[str]) -> Job:
    """Returns the job on new machines, and with some fields drawn anew."""
    changes: dict[str, Any] = {"allowed": _draw_machines(sketch, rng), "copies": 1}
    for name in fields:
        changes[name] = _draw_number(name, sketch, rng)
        if name in TIMES:
            changes[name] = (changes[name],) * sketch.machines
            if sketch.machine_class == "unrelated" and coin(rng):
                changes[name] = tuple(
                    _draw_number(name, sketch, rng) for _ in range(sketch.machines)
                )
    return job._replace(**changes)


def changed(sketch: Sketch, rng: Random) -> Sketch:
    """Applies a move or a few."""
    weights = {
        _change_number: 8,
        _add_job: 2,
        _drop_job: 1,
        _replace_job: 2,
        _change_copies: 2,
        _cut_job: 1,
        _swap_jobs: 1,
    }
    if sketch.machine_class == "uniform":
        weights[_change_slowness] = 3
    elif sketch.machine_class != "identical":
        weights[_change_machines] = 4

    while True:
        [move] = rng.choices(list(weights), list(weights.values()))
        sketch = move(sketch, rng.randrange(len(sketch.kinds)), rng)
        if rng.random() >= ONE_MORE:
            return sketch


def with_kind(sketch: Sketch, k: int, *kinds: Job) -> Sketch:
    """Puts any number of kinds in the place of one."""
    return replace(sketch, kinds=(*sketch.kinds[:k], *kinds, *sketch.kinds[k + 1 :]))


def spelt_out(sketch: Sketch) -> Sketch:
    """Returns the sketch with each job as a kind of its own, and with no symmetry."""
    none = tuple(range(sketch.machines))
    return replace(sketch, kinds=sketch.jobs, symmetry=none, weight_is_size=False)


def scaled(sketch: Sketch, times: int = 1, over: int = 1) -> Sketch:
    """Returns the sketch in another unit of time."""

    def scale(job: Job) -> Job:
        rows: dict[str, Any] = {
            name: tuple(t * times / over for t in getattr(job, name)) for name in TIMES
        }
        return job._replace(**rows, due=job.due * times / over)

    largest = math.ceil(sketch.largest * times / over)
    return replace(sketch, kinds=tuple(map(scale, sketch.kinds)), largest=largest)


def lowered(sketch: Sketch) -> Iterator[Sketch]:
    """Yields the sketch with each number of each job halved, or less by one."""
    for k, job in enumerate(sketch.kinds):
        for name in (*TIMES, "weight"):
            old = getattr(job, name)
            for number in sorted(set(job.numbers(name))):
                for less in sorted({number // 2, number - 1}):
                    if _range(name, sketch)[0] <= less < number:
                        new = _substituted(old, number, less)
                        yield with_kind(sketch, k, job._replace(**{name: new}))


def _substituted(field: Any, old: float, new: float) -> Any:
    if isinstance(field, tuple):
        return tuple(new if number == old else number for number in field)
    return new if field == old else field


def _range(name: str, sketch: Sketch) -> tuple[int, int]:
    if name in LABELS:
        return 0, LABELS[name] - 1
    if name in ("release", "due"):
        return 0, DATE_RANGE * sketch.largest
    may_vanish = name == "setup" or (name == "processing" and "setup" in sketch.varied)
    return 0 if may_vanish else 1, sketch.largest


def _draw_number(name: str, sketch: Sketch, rng: Random) -> int:
    return rng.randint(*_range(name, sketch))


def _draw_machines(sketch: Sketch, rng: Random) -> tuple[bool, ...]:
    count = machines = sketch.machines
    if sketch.machine_class == "graph":
        count = min(machines, 2 if rng.random() < TWO_MACHINES else 1)
    elif sketch.machine_class in ("restricted", "unrelated"):
        count = rng.choice([min(machines, 2), rng.randint(1, machines)])
    chosen = rng.sample(range(machines), count)
    return tuple(i in chosen for i in range(machines))


def _change_number(sketch: Sketch, k: int, rng: Random) -> Sketch:
    name = rng.choice(sketch.varied)
    if name == "weight" and sketch.weight_is_size:
        name = "processing"
    job = sketch.kinds[k]
    i = rng.choice([i for i, allowed in enumerate(job.allowed) if allowed])
    field = getattr(job, name)
    old, (low, high) = field[i] if name in TIMES else field, _range(name, sketch)
    new = old + rng.choice((-1, 1))
    if not low <= new <= high or rng.random() >= BY_ONE:
        new = rng.randint(low, high)

    def substituted(job: Job) -> Job:
        return job._replace(**{name: _substituted(getattr(job, name), old, new)})

    if rng.random() < ALL_EQUALS:
        return replace(sketch, kinds=tuple(map(substituted, sketch.kinds)))
    if name in TIMES and sketch.machine_class == "unrelated" and coin(rng):
        row: Any = (*field[:i], new, *field[i + 1 :])
        return with_kind(sketch, k, job._replace(**{name: row}))
    return with_kind(sketch, k, substituted(job))


def _add_job(sketch: Sketch, k: int, rng: Random) -> Sketch:
    job = sketch.kinds[k]
    return with_kind(sketch, k, job, _varied(job, sketch, rng))


def _replace_job(sketch: Sketch, k: int, rng: Random) -> Sketch:
    return with_kind(sketch, k, _varied(rng.choice(sketch.kinds), sketch, rng))


def _varied(job: Job, sketch: Sketch, rng: Random) -> Job:
    return redrawn(job, sketch, rng, [name for name in sketch.varied if coin(rng)])


def _drop_job(sketch: Sketch, k: int, rng: Random) -> Sketch:
    return with_kind(sketch, k) if len(sketch.kinds) > 1 else sketch


def _change_copies(sketch: Sketch, k: int, rng: Random) -> Sketch:
    job = sketch.kinds[k]
    step = 1 if job.copies == 1 or coin(rng) else -1
    return with_kind(sketch, k, job._replace(copies=job.copies + step))


def _cut_job(sketch: Sketch, k: int, rng: Random) -> Sketch:
    """Parts a job from its copies, or else cuts it in two."""
    job = sketch.kinds[k]
    if job.copies > 1:
        parts = job._replace(copies=1), job._replace(copies=job.copies - 1)
        return with_kind(sketch, k, *parts)
    if (size := int(min(job.processing))) < 2:
        return sketch
    cut = rng.randint(1, size // 2)
    rows = (cut,) * sketch.machines, tuple(p - cut for p in job.processing)
    return with_kind(sketch, k, *(job._replace(processing=row) for row in rows))


def _swap_jobs(sketch: Sketch, k: int, rng: Random) -> Sketch:
    """A method may depend on the sequence in which the jobs are listed."""
    other = rng.randrange(len(sketch.kinds))
    return with_kind(with_kind(sketch, k, sketch.kinds[other]), other, sketch.kinds[k])


def _change_machines(sketch: Sketch, k: int, rng: Random) -> Sketch:
    job, i = sketch.kinds[k], rng.randrange(sketch.machines)
    allowed = (*job.allowed[:i], not job.allowed[i], *job.allowed[i + 1 :])
    most = 2 if sketch.machine_class == "graph" else sketch.machines
    if not 1 <= sum(allowed) <= most or coin(rng):
        allowed = _draw_machines(sketch, rng)
    return with_kind(sketch, k, job._replace(allowed=allowed))


def _change_slowness(sketch: Sketch, k: int, rng: Random) -> Sketch:
    factors, i = list(sketch.slowness), rng.randrange(sketch.machines)
    factors[i] = max(1, factors[i] + rng.choice((-1, 1)))
    return replace(sketch, slowness=tuple(factors))
