"""The proof that a relaxation's value is at most a guess: a point, checked exactly."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from splitmodel._gaps.certificates.evaluation import Linear, LPRow, Recast, evaluate
from splitmodel._gaps.certificates.naming import Uncertifiable
from splitmodel._gaps.certificates.proof import Data
from splitmodel._gaps.certificates.rational import Rational, decimal, exact, shown
from splitmodel._language import Formulation
from splitmodel._problem import Instance
from splitmodel._support import InputError
from splitmodel._support.loading import blame


class Configuration(NamedTuple):
    """A job's fraction on each machine, or a machine's fraction of each job."""

    owner: int
    weight: Fraction
    fractions: tuple[Fraction, ...]


def exact_model(
    formulation: Formulation, instance: Instance, guess: Fraction
) -> Linear:
    """Returns the formulation's model in fractions, with its objective ≤ ``guess``."""

    def limit(number: Any) -> Fraction | None:
        return None if number is None else exact(number)

    def row(given: LPRow) -> LPRow:
        terms = {name: exact(a) for name, a in given.terms.items()}
        sides = limit(given.lower), limit(given.upper), exact(given.constant)
        return LPRow(given.name, terms, *sides)

    try:
        rational = Recast(instance, lambda time: Rational(decimal(time)))
        model = evaluate(formulation, rational, Rational(guess))
        objective = row(model.objective)._replace(name="objective ≤ guess", upper=guess)
        return replace(
            model,
            objective=objective,
            rows=[*map(row, model.rows), objective],
            bounds={v: (limit(a), limit(b)) for v, (a, b) in model.bounds.items()},
        )
    except InputError:
        raise
    except Exception as error:
        cause = blame(error) or str(error)
        raise Uncertifiable(
            f"{formulation!r} cannot be evaluated exactly, so it has no certificates: "
            f"{cause.replace('Inexact: ', '').rstrip('.')}. State all of the model by "
            "+ - * / and comparisons, with a constant such as 1/3 as Fraction(1, 3)."
        ) from error


def point_violations(model: Linear, point: Mapping[str, Fraction]) -> Iterator[str]:
    """Yields what the point breaks. A variable that it leaves out is 0."""
    for name in point:
        if name not in model.bounds:
            yield f"The point sets {name}, which the model does not have at this guess."
    for name in sorted(model.integers):
        if point.get(name, 0) % 1:
            yield f"The point sets the integer {name} to {point[name]}."

    bounds = [LPRow(name, {name: 1}, *limits) for name, limits in model.bounds.items()]
    for row, terms, lower, upper, constant in bounds + model.rows:
        value = constant + sum(a * point.get(v, 0) for v, a in terms.items())
        if lower is not None and value < lower:
            yield f"The point breaks {row}: {shown(value)} is below {shown(lower)}."
        if upper is not None and value > upper:
            yield f"The point breaks {row}: {shown(value)} is above {shown(upper)}."


def configuration_violations(
    data: Data,
    kind: str,
    point: Sequence[tuple[int, Fraction, tuple[Fraction, ...]]],
    guess: Fraction,
) -> Iterator[str]:
    """Yields what a point breaks in the LP of ``job`` or ``machine`` configurations.

    A configuration takes p·x + s on each pair with x > 0, and at most the guess on any
    one machine. A job's configuration holds all of the job. The weights of each owner
    sum to at most 1. On average each job is done, and no machine exceeds the guess.
    """
    of_jobs = kind == "job"
    owners = data.jobs if of_jobs else data.machines
    others = data.machines if of_jobs else data.jobs
    weight = dict.fromkeys(owners, Fraction(0))
    done = dict.fromkeys(data.jobs, Fraction(0))
    load = dict.fromkeys(data.machines, Fraction(0))

    for number, (owner, share, fractions) in enumerate(point, 1):
        pairs = [(k, owner) if of_jobs else (owner, k) for k in range(len(fractions))]
        pieces = {pair: x for pair, x in zip(pairs, fractions, strict=True) if x}
        foreign = owner not in owners or len(fractions) != len(others)
        if foreign or not pieces.keys() <= data.p.keys():
            yield f"Configuration {number} uses a pair that the instance lacks or bars."
            continue

        time = dict.fromkeys(data.machines, Fraction(0))
        for (i, j), x in pieces.items():
            time[i] += data.p[i, j] * x + data.s[i, j]
            done[j] += share * x
        weight[owner] += share
        load = {i: load[i] + share * time[i] for i in load}

        if share < 0 or not all(0 < x <= 1 for x in pieces.values()):
            yield f"Configuration {number} has a weight or fraction out of range."
        if of_jobs and sum(fractions) != 1:
            yield f"The fractions of configuration {number} do not sum to 1."
        if data.mode == "nonpreemptive" and any(x != 1 for x in pieces.values()):
            yield f"Configuration {number} cuts a job, in nonpreemptive mode."
        if (longest := max(time.values())) > guess:
            yield f"Configuration {number} takes {shown(longest)}, more than the guess."

    for owner in (k for k in owners if weight[k] > 1):
        yield f"The weights of {kind} {owner} sum to {shown(weight[owner])}, above 1."
    for j in (j for j in data.jobs if done[j] < 1):
        yield f"The configurations do only {shown(done[j])} of job {j}."
    for i in (i for i in data.machines if load[i] > guess):
        yield f"Machine {i} has the mean load {shown(load[i])}, above the guess."
