"""Gaps and certificates of methods and of modes."""

import json
import random
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest

import splitmodel as sm
from splitmodel._gaps.certificates.data import Data
from splitmodel._gaps.certificates.exact_schedules import exact_schedule
from splitmodel._gaps.certificates.sequences import sequence_value, sequence_violations
from tests.gaps.test_tampering import scrambled

TINY, HALF = Fraction(1, 10**30), Fraction(1, 2)
GRAHAM = sm.Instance([5, 5, 4, 4, 3, 3, 3], machines=3, mode="nonpreemptive")
UNITS = sm.Instance([1, 1, 1], machines=2, mode="nonpreemptive")
SPLIT = sm.Instance([3, 4, 9], setup=1, machines=3, objective="weighted-completion")


def on_one_machine(instance):
    jobs = range(instance.num_jobs)
    return sm.Schedule.from_sequence(instance, [0] * len(jobs), jobs)


def reread(proof, tmp_path):
    sm.write(proof, tmp_path / "proof.json")
    return sm.read_certificate(tmp_path / "proof.json")


def test_lpt_has_the_ratio_of_graham(tmp_path):
    found, proof = sm.gap(GRAHAM, method="lpt"), sm.certify(GRAHAM, method="lpt")
    assert (found.value, found.optimum, found.proven) == (11, 9, True)
    assert found.interval == (11 / 9, 11 / 9)
    assert (proof.method, proof.gap) == ("lpt", Fraction(11, 9))
    assert reread(proof, tmp_path) == proof


def test_the_power_of_preemption_is_that_of_braun_and_schmidt(tmp_path):
    instance = sm.Instance([1] * 5, machines=4, mode="nonpreemptive")
    proof = sm.certify(instance, against="preemptive")
    assert proof.gap == Fraction(8, 5)
    assert reread(proof, tmp_path) == proof
    assert sm.gap(instance, against="split").gap == pytest.approx(8 / 5)


@pytest.mark.parametrize(
    ("method", "parameters", "name"),
    [
        ("greedy-split", {}, "greedy-split"),
        ("split-interval", {}, "split-interval"),
        ("uniform-orders", {"epsilon": 0.5}, "uniform-orders(epsilon=0.5)"),
    ],
)
def test_a_method_that_splits_jobs_is_certified_by_name(method, parameters, name):
    proof = sm.certify(SPLIT, method=method, **parameters)
    assert (proof.method, proof.optimum) == (name, Fraction(43, 3))
    assert float(proof.value) == pytest.approx(
        sm.solve(SPLIT, method, **parameters).value
    )


def test_a_chain_is_named_with_its_parameters():
    chain = sm.formulations.LST() >> sm.rounding.Pseudotree(0.6)
    proof = sm.certify(UNITS.replace(mode="split"), method=chain)
    assert proof.method == "lst >> pseudotree(beta=0.6)"

    unscoped = "lst >> shmoys-tardos"  # The method of that name needs whole jobs.
    assert sm.certify(UNITS.replace(mode="split"), method=unscoped).method == unscoped


def test_a_plain_function_must_be_given_again():
    proof = sm.certify(GRAHAM, method=on_one_machine)
    assert (proof.method, proof.gap) == ("on_one_machine (own)", 3)
    assert proof.check(GRAHAM, method=on_one_machine) == []
    assert proof.check(GRAHAM, method="lpt")
    with pytest.raises(sm.InputError, match="--method"):
        proof.check(GRAHAM)


def test_no_forged_ratio_of_a_method_passes():
    proof = sm.certify(GRAHAM, method="lpt")
    (i, j, _), *rest = proof.schedule
    for forged in [
        replace(proof, gap=proof.gap + TINY),
        replace(proof, guess=proof.value + TINY),
        replace(proof, optimum=proof.optimum - TINY),
        replace(proof, optimum=-proof.optimum),
        replace(proof, method="exact"),
        replace(proof, method="auto"),
        replace(proof, method="wspt"),
        replace(proof, formulation="lst"),
        replace(proof, objective="weighted-completion"),
        replace(proof, schedule=tuple(rest)),
        replace(proof, schedule=((i, j, HALF), (i, j, HALF), *rest)),
        replace(proof, schedule=((3, j, 1), *rest)),
        replace(proof, schedule=((i, j, 1.0), *rest)),
    ]:
        assert forged.check(GRAHAM)


def test_no_forged_price_of_a_mode_passes():
    proof = sm.certify(UNITS, against="preemptive")
    side_by_side = tuple((i, j, HALF) for j in range(3) for i in range(2))
    assert replace(proof, against="split", schedule=side_by_side).check(UNITS) == []
    for forged in [
        replace(proof, schedule=side_by_side),
        replace(proof, schedule=((0, 0, 2), (1, 0, -1), (1, 1, 1), (1, 2, 1))),
        replace(proof, guess=proof.value - TINY),
        replace(proof, optimum=proof.optimum + TINY),
        replace(proof, against="nonpreemptive"),
        replace(proof, against="whole"),
    ]:
        assert forged.check(UNITS)


@pytest.mark.parametrize(
    ("limits", "allowed"),
    [
        ({"quantity": 4}, True),
        ({"quantity": 3}, False),
        ({"quantity": 3, "lot": 0}, True),
        ({"quantity": 4, "min_lot": 3}, False),
        ({"max_machines": 1}, False),
    ],
)
def test_a_claimed_schedule_heeds_lots(limits, allowed):
    whole = sm.Instance([2], machines=2, mode="nonpreemptive")
    proof = sm.certify(whole, against="split")
    assert proof.gap == 2
    assert (proof.check(whole.replace(**limits)) == []) == allowed


def test_the_gap_of_a_formulation_stays_true_with_lots():
    instance = sm.Instance([2], setup=2, machines=2)
    assert sm.certify(instance, "lst").check(instance.replace(quantity=3)) == []


def test_a_schedule_with_lots_is_rounded_to_whole_lots():
    instance = sm.Instance([7], machines=3, quantity=100_003, lot=10)
    amounts = [33_330, 33_343, 33_330]
    shares = [amount / 100_003 for amount in amounts]
    schedule = sm.Schedule.from_sequence(instance, [0, 1, 2], [0, 0, 0], shares)
    value, pieces = exact_schedule(instance, schedule)
    assert [fraction * 100_003 for *_, fraction in pieces] == amounts
    assert value == sequence_value(Data(instance), pieces) == 7 * pieces[1][2]
    assert not list(sequence_violations(instance, pieces, value))


@pytest.mark.parametrize(
    ("subject", "message"),
    [
        ({}, "Give one thing"),
        ({"formulation": "lst", "method": "lpt"}, "Give one thing"),
        ({"against": "nonpreemptive"}, "allows no more"),
        ({"method": "auto"}, "depends on the clock"),
        ({"method": "wspt"}, "needs the objective"),
        ({"method": lambda instance: 3}, "must return a Schedule"),
    ],
)
def test_a_wrong_subject_is_refused(subject, message):
    with pytest.raises(sm.InputError, match=message):
        sm.certify(UNITS, **subject)


def test_a_method_that_does_not_repeat_itself_is_refused():
    runs = []

    def learning(instance):
        runs.append(instance)
        return on_one_machine(instance) if len(runs) == 1 else sm.solve(instance, "lpt")

    with pytest.raises(sm.InputError, match="does not repeat"):
        sm.certify(UNITS, method=learning)


@pytest.mark.parametrize(
    ("flag", "name", "gap"), [("method", "lpt", 11 / 9), ("against", "split", 1)]
)
def test_the_commands_take_a_method_or_a_mode(cli, tmp_path, flag, name, gap):
    sm.write(GRAHAM, file := tmp_path / "graham.json")
    path = tmp_path / "proof.json"
    _, out, _ = cli("gap", file, f"--{flag}", name, "--certificate", path, "--json")
    printed = json.loads(out)
    assert (printed[flag], printed["certified_gap"]) == (name, gap)
    assert printed["gap"] == pytest.approx(gap)
    assert json.loads(path.read_text())["format"] == "splitmodel-certificate/2"
    assert name in cli("gap", file, f"--{flag}", name)[1]
    assert cli("check", file, path).status == 0
    assert cli("check", file, path, "--machines", 2).status == 1


def test_check_loads_a_method_only_from_the_user(cli, tmp_path):
    sm.write(UNITS, file := tmp_path / "units.json")
    (code := tmp_path / "rule.py").write_text(
        "import splitmodel as sm\n"
        "def first(jobs): return sm.Schedule.from_sequence(jobs, [0] * 3, range(3))\n"
    )
    own, path = f"{code}:first", tmp_path / "proof.json"
    assert cli("gap", file, "--method", own, "--certificate", path).status == 0
    assert cli("check", file, path, "--method", own).status == 0

    marker = tmp_path / "ran"
    (code := tmp_path / "other.py").write_text(f"open({str(marker)!r}, 'w')")
    for name in (
        f"{code}:f",
        f"lst >> {code}:f",
        f"lst(beta=open({str(marker)!r}, 'w'))",
    ):
        path.write_text(json.dumps(json.loads(path.read_text()) | {"method": name}))
        status, _, err = cli("check", file, path)
        assert (status, "--method" in err) == (2, True)
    assert not marker.exists()


@pytest.mark.parametrize("subject", [{"method": "lpt"}, {"against": "split"}])
def test_no_scrambled_file_supports_a_false_claim(subject, tmp_path):
    proof = sm.certify(GRAHAM, **subject)
    sm.write(replace(proof, gap=proof.gap * 2), path := tmp_path / "proof.json")
    document, rng = json.loads(path.read_text()), random.Random(0)
    document["optimum" if "method" in subject else "value"] = "9/2"

    checked = 0
    for _ in range(60):
        schedule = scrambled(document["schedule"], rng)
        path.write_text(json.dumps(document | {"schedule": schedule}))
        with suppress(sm.InputError):
            assert sm.read_certificate(path).check(GRAHAM)
            checked += 1
    assert checked > 10
