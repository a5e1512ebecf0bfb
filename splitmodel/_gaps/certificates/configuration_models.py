"""The configuration LPs as finite models, for given sets of pairs to set up.

All configurations of an owner that set up the same pairs merge into one: their weights
add, and their fractions average. So a set needs a variable for its weight, and one for
weight × fraction on each of its pairs.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from splitmodel._gaps.certificates.data import Pair
from splitmodel._gaps.certificates.evaluation import Linear, LPRow
from splitmodel._gaps.certificates.points import Configuration

Support = tuple[Pair, ...]
Times = Mapping[Pair, Any]


def _owner(kind: str, pair: Pair) -> int:
    return pair[1] if kind == "job" else pair[0]


def all_supports(
    kind: str, p: Times, s: Times, guess: Any, whole: bool
) -> list[Support]:
    """Lists the sets of pairs that a configuration may need, for a tiny instance."""
    of_jobs = kind == "job"
    least = {pair: s[pair] + p[pair] if whole else s[pair] for pair in p}
    owned = defaultdict(list)
    for pair in p:
        if least[pair] <= guess:
            owned[_owner(kind, pair)].append(pair)
    return [
        support
        for pairs in owned.values()
        for support in _subsets(pairs, p, s, of_jobs, whole)
        if support and (of_jobs or sum(least[k] for k in support) <= guess)
    ]


def _subsets(
    pairs: list[Pair], p: Times, s: Times, of_jobs: bool, whole: bool
) -> Iterator[Support]:
    """A pair without a setup may as well be in each set. One that takes a job whole
    for its setup alone needs no other."""
    alone = [k for k in pairs if of_jobs and (whole or p[k] == 0)]
    free = [k for k in pairs if k not in alone and not whole and s[k] == 0]
    optional = [k for k in pairs if k not in alone and k not in free]
    yield from ((pair,) for pair in alone)
    for size in range(len(optional) + 1):
        yield from ((*free, *chosen) for chosen in combinations(optional, size))


def configuration_model(
    kind: str, p: Times, s: Times, guess: Any, whole: bool, supports: Iterable[Support]
) -> Linear:
    """Minimises the top mean load. With ``whole``, no configuration cuts a job."""
    of_jobs = kind == "job"
    model = Linear(LPRow("objective", {"makespan": 1}), bounds={"makespan": (0, None)})
    loads: dict[int, dict[str, Any]] = defaultdict(lambda: {"makespan": -1})
    weights: dict[int, dict[str, Any]] = defaultdict(dict)
    parts: dict[Pair, dict[str, Any]] = {pair: {} for pair in p}

    for support in supports:
        weight = f"{support}"
        model.bounds[weight] = 0, 1
        weights[_owner(kind, support[0])][weight] = 1
        times: dict[int, dict[str, Any]] = defaultdict(dict)
        for pair in support:
            part, time = f"{pair} of {weight}", times[pair[0]]
            model.bounds[part], parts[pair][part] = (0, 1), 1
            time[part], time[weight] = p[pair], time.get(weight, 0) + s[pair]
            model.rows.append(
                LPRow(part, {part: 1, weight: -1}, 0 if whole else None, 0)
            )
        for i, time in times.items():
            loads[i] |= time
            fits = time | {weight: time[weight] - guess}
            model.rows.append(LPRow((weight, i), fits, None, 0))
        if of_jobs:
            all_of_it = {f"{pair} of {weight}": 1 for pair in support}
            model.rows.append(LPRow(weight, all_of_it | {weight: -1}, 0, 0))

    jobs: dict[int, dict[str, Any]] = defaultdict(dict)
    for (i, j), terms in parts.items():
        x = f"x[{i},{j}]"
        model.bounds[x], jobs[j][x] = (0, 1), 1
        model.rows.append(LPRow(x, terms | {x: -1}, 0, None if whole else 0))
    model.rows += [LPRow(("job", j), terms, 1, 1) for j, terms in jobs.items()]
    model.rows += [LPRow(("load", i), terms, None, 0) for i, terms in loads.items()]
    model.rows += [LPRow(("owner", k), terms, None, 1) for k, terms in weights.items()]
    return model


def configurations(
    kind: str, length: int, supports: Sequence[Support], point: Mapping[str, Fraction]
) -> tuple[Configuration, ...]:
    """Returns the configurations at a point of the model."""
    found = []
    for support in supports:
        if weight := point.get(f"{support}", 0):
            fractions = [Fraction(0)] * length
            for pair in support:
                part = point.get(f"{pair} of {support}", Fraction(0))
                fractions[pair[0] if kind == "job" else pair[1]] = part / weight
            if any(fractions):
                owner = _owner(kind, support[0])
                found.append(Configuration(owner, Fraction(weight), tuple(fractions)))
    return tuple(sorted(found))
