"""Whatever is done to a certificate or its instance, a false claim does not pass."""

import copy
import json
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import splitmodel as sm
from tests import oracles

TINY = Fraction(1, 10**30)
INSTANCE = sm.Instance(
    [[0, 2, 3], [6, None, 4], [None, 7, 1]], setup=[[3, 2, 1], [0, 0, 2], [0, 1, 3]]
)
CASES = [
    ("lst", "split"),
    ("lst-strong", "split"),
    ("clp", "split"),
    ("machine-clp", "split"),
    ("machine-clp", "nonpreemptive"),
    ("lawler-labetoulle", "nonpreemptive"),
]


@cache
def certified(formulation, mode):
    instance = INSTANCE.replace(mode=mode)
    return instance, sm.certify(instance, formulation)


def places(value):
    """Yields (container, key) for everything inside a JSON value."""
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def scrambled(part, rng):
    part = copy.deepcopy(part)
    for _ in range(rng.randint(1, 3)):
        spots = list(places(part))
        if rng.random() < 0.7:  # Most other changes only make the file unreadable.
            spots = [(c, key) for c, key in spots if isinstance(c[key], int | str)]
        if spots:
            (container, key), (other, other_key) = rng.choice(spots), rng.choice(spots)
            choice = rng.random()
            if choice < 0.25:
                del container[key]
            elif choice < 0.4:
                container[key] = copy.deepcopy(other[other_key])
            elif choice < 0.5:
                container[key] = rng.choice([None, True, [], {}, "1/0", "1e999999999"])
            else:
                container[key] = rng.choice([-1, 0, 0, 1, 1, 2, 2, 9, "1/2", "5/6"])
    return part


@pytest.mark.parametrize(("formulation", "mode"), CASES)
def test_no_claim_can_be_raised_by_a_hair(formulation, mode):
    instance, proof = certified(formulation, mode)
    lower = proof.guess * (1 - Fraction(1, 10**5))
    for forged in [
        replace(proof, gap=proof.gap + TINY),
        replace(proof, optimum=proof.optimum + TINY),
        replace(proof, guess=lower),
        replace(proof, guess=-proof.guess),
        replace(proof, proof=()),
        replace(proof, proof=({},)),
        replace(proof, proof=proof.proof[:-1]),
        replace(proof, proof=(*proof.proof, {})),
        replace(proof, point={}),
        replace(proof, point=()),
        replace(proof, mode="preemptive"),
    ]:
        assert forged.check(instance)
    assert replace(proof, gap=proof.gap - TINY).check(instance) == []


@pytest.mark.parametrize(("formulation", "mode"), CASES)
@pytest.mark.parametrize("part", ["point", "proof"])
def test_no_scrambling_supports_a_false_claim(formulation, mode, part, tmp_path):
    instance, proof = certified(formulation, mode)
    if part == "point":
        false = replace(proof, guess=proof.guess * Fraction(999, 1000))
    else:
        false = replace(proof, optimum=proof.optimum + TINY)
    sm.write(false, path := tmp_path / "proof.json")
    document, rng, checked = json.loads(path.read_text()), random.Random(0), 0

    for _ in range(60):
        path.write_text(json.dumps(document | {part: scrambled(document[part], rng)}))
        try:
            forged = sm.read_certificate(path)
        except sm.InputError:
            continue
        checked += 1
        assert forged.check(instance)
    assert checked >= 10


@pytest.mark.slow
@pytest.mark.parametrize(("formulation", "mode"), [CASES[1], CASES[2], CASES[5]])
def test_a_changed_instance_passes_only_if_the_claim_still_holds(formulation, mode):
    instance, proof = certified(formulation, mode)
    optimum = getattr(oracles, f"{mode}_makespan")
    verdicts = set()
    for kind, i, j in np.ndindex(2, 3, 3):
        for change in (-1, 1):
            times = np.array([instance.processing, instance.setup])
            times[:, i, j] = np.nan_to_num(times[:, i, j], posinf=1)
            times[kind, i, j] = max(times[kind, i, j] + change, 0)
            changed = sm.Instance(times[0], setup=times[1], mode=mode)
            verdicts.add(passes := not proof.check(changed))
            if passes and changed != instance:
                assert optimum(changed) >= proof.optimum - 1e-9
                assert sm.bound(changed, formulation).lower_bound <= proof.guess + 1e-9
    assert verdicts == {True, False}


def test_a_point_of_a_weaker_relaxation_is_no_point_of_a_stronger():
    instance, weak = certified("lst", "split")
    assert weak.guess < certified("lst-strong", "split")[1].guess
    assert "breaks load" in replace(weak, formulation="lst-strong").check(instance)[0]


HALF = Fraction(1, 2)


@pytest.mark.parametrize(
    ("formulation", "mode", "point", "message"),
    [
        ("clp", "split", [(0, HALF, (1, 0)), (0, HALF, (0, 1))], "takes 3"),
        ("clp", "split", [(0, 2, (HALF / 2, HALF / 2))], "do not sum to 1"),
        ("clp", "split", [(0, 1, (1, 0, 0))], "lacks or bars"),
        ("clp", "split", [(1, 1, (HALF, HALF))], "lacks or bars"),
        ("clp", "split", [(0, 2, (HALF, HALF)), (0, -1, (HALF, HALF))], "of range"),
        ("clp", "nonpreemptive", [(0, 1, (HALF, HALF))], "cuts a job"),
        ("machine-clp", "split", [(0, 2, (HALF,))], "sum to 2"),
        ("machine-clp", "split", [(0, 1, (HALF,))], "do only 1/2"),
    ],
)
def test_each_rule_of_a_configuration_is_enforced(formulation, mode, point, message):
    instance = sm.Instance([2], setup=1, machines=2, mode=mode)
    forged = sm.Certificate(formulation, mode, 1, 2, 2, tuple(point), ())
    assert any(message in violation for violation in forged.check(instance))


def test_a_negative_weight_is_refused():
    """Twice the first machine's load minus the second's would be 5."""
    instance = sm.Instance([[3, None], [None, 1]])
    steps = ({"machine 0": Fraction(2), "machine 1": Fraction(-1)},)
    forged = replace(sm.certify(instance, "lst"), optimum=Fraction(5), proof=steps)
    assert "cannot give that weight" in forged.check(instance)[0]


def test_the_command_fails_on_a_forgery_and_explains_a_malformed_file(cli, tmp_path):
    instance, proof = certified("lst", "split")
    sm.write(instance, file := tmp_path / "instance.json")
    sm.write(proof, path := tmp_path / "proof.json")
    assert (
        "the options that gap had"
        in cli("check", file, path, "--mode", "preemptive").out
    )
    assert "holds an instance" in cli("check", file, file).err

    document = json.loads(path.read_text())
    for change, status in [({"gap": 2.5}, 1), ({"gap": "many"}, 2), ({"prof": []}, 2)]:
        path.write_text(json.dumps(document | change))
        assert cli("check", file, path).status == status


@pytest.mark.parametrize("weight", [float("nan"), float("inf"), 0.5])
def test_a_float_proves_nothing(weight):
    honest = sm.certify(INSTANCE, "lst")
    false = replace(honest, gap=9, optimum=999, proof=({"machine 0": weight},))
    assert "inexact number" in false.check(INSTANCE)[0]
