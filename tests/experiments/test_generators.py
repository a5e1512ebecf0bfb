import hashlib
import itertools

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._cli.generate import KINDS as HELP
from splitmodel._experiments.generators.generate import KINDS
from tests.data import REFERENCE

PHI = (1 + 5**0.5) / 2
DIGESTS = {
    "uniform": "3c50419adcf4",
    "identical": "5962025c00b5",
    "job-correlated": "ee69dbcc7ed6",
    "machine-correlated": "af06752f0c52",
    "heavy-tailed": "6f8284ebad97",
    "restricted": "e7916a650765",
    "families": "9707e2b5d055",
    "orders": "74335440ff36",
}


def digest(kind):
    made = sm.generate(
        kind,
        machines=5,
        jobs=30,
        seed=7,
        max_release=9,
        objective="weighted-completion",
    )
    tables = made.processing, made.setup, made.release, made.weight, made.family
    data = [t.tolist() for t in tables], [(o.jobs, o.weight) for o in made.orders]
    return hashlib.sha256(repr(data).encode()).hexdigest()[:12]


@pytest.mark.parametrize("kind", DIGESTS)
def test_a_seed_means_the_same_instance_for_good(kind):
    """Published studies name their seeds, so these digests must never change."""
    assert digest(kind) == DIGESTS[kind]
    first, second = (sm.generate(kind, machines=3, jobs=9, seed=s) for s in (1, 2))
    assert first != second
    assert sm.generate(kind, machines=1, jobs=1).allowed.all()


def test_the_help_names_each_kind():
    assert all(kind in HELP for kind in KINDS)


def test_options_leave_the_other_data_alone():
    plain = sm.generate("uniform", machines=20, jobs=200)
    assert set(plain.processing.flat) == set(range(1, 101))
    assert set(plain.setup.flat) == set(range(1, 21))
    assert not plain.has_releases

    other = sm.generate(
        "uniform", machines=20, jobs=200, setup=3, max_release=5, mode="preemptive"
    )
    assert np.array_equal(other.processing, plain.processing)
    assert set(other.setup.flat) == {3}
    assert set(other.release.flat) == set(range(6))
    assert other.mode == "preemptive"


def test_each_kind_has_its_structure():
    made = {kind: sm.generate(kind, machines=30, jobs=400) for kind in DIGESTS}
    for kind, axis in ("job-correlated", 0), ("machine-correlated", 1):
        p = made[kind].processing
        assert np.ptp(p, axis=axis).max() < 20 < np.ptp(p, axis=1 - axis).min()

    sizes = made["heavy-tailed"].processing.mean(axis=0)
    assert sizes.max() > 30 * np.median(sizes)

    restricted = made["restricted"]
    assert restricted.allowed.mean() == pytest.approx(0.3 + 0.7 / 30, abs=0.02)
    for table in restricted.processing, restricted.setup:
        assert (table == table.min(axis=0))[restricted.allowed].all()

    assert made["identical"].identical
    assert made["families"].identical
    assert set(made["families"].family) == set(range(20))
    members = [job for order in made["orders"].orders for job in order.jobs]
    assert (len(made["orders"].orders), sorted(members)) == (20, list(range(400)))


@pytest.mark.parametrize(
    ("kind", "k", "file"),
    [
        ("lst-gap", 4, "three-gap-4"),
        ("lst-strong-gap", 2, "golden-gap-2"),
        ("lst-strong-gap", 10, "golden-gap-10"),
    ],
)
def test_the_families_are_the_reference_instances(kind, k, file):
    assert sm.generate(kind, k=k) == sm.read(REFERENCE / f"{file}.json")


@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_the_gaps_of_the_2014_families_follow_their_formulas(k):
    weak = sm.gap(sm.generate("lst-gap", k=k), "lst")
    assert weak.lower_bound == pytest.approx((2 * k + 1) ** 2 / (k * (4 * k + 1)))
    assert (weak.optimum, weak.proven) == (pytest.approx(3), True)

    strong = sm.gap(sm.generate("lst-strong-gap", k=k), "lst-strong")
    assert strong.lower_bound == pytest.approx(1 + (PHI - 1) / k)
    assert (strong.optimum, strong.proven) == (pytest.approx(1 + PHI), True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("beta", "k"),
    [*itertools.product([2, 2.3, 2.618, 2.7, 3, 3.2], [2, 3]), (2.6, 9), (3.5, 2)],
)
def test_preemption_saves_a_factor_that_tends_to_beta(beta, k):
    """Lemma 2 of the 2009 paper."""
    found = sm.gap(sm.generate("preemption-gap", k=k, beta=beta), "lawler-labetoulle")
    assert (found.optimum, found.proven) == (pytest.approx(beta), True)
    assert found.gap >= beta / (1 + 1 / k) - 1e-9
    if beta == 2:
        assert found.gap == pytest.approx(2 - 1 / k)


@pytest.mark.parametrize("k", [2, 3, 4])
def test_cutting_jobs_blindly_loses_a_factor_that_tends_to_two(k):
    """Lemma 4 of the 2016 paper."""
    wide, single = (sm.generate("splitting-gap", k=k, machines=m) for m in (None, 1))
    assert sm.solve(wide, "exact").value == pytest.approx(1 + 1 / k)
    assert sm.solve(wide, "split-orders").value == pytest.approx(2)
    assert sm.solve(single, "exact").value == pytest.approx(1 + k)


@pytest.mark.parametrize(
    ("kind", "options", "words"),
    [
        ("unifrom", {}, "Did you mean 'uniform'"),
        ("uniform", {"machines": 2}, "needs a value for jobs"),
        ("uniform", {"machines": 2, "jobs": 2.5}, "whole number"),
        ("uniform", {"machines": 2, "jobs": 2, "seed": -1}, "seed is -1"),
        ("uniform", {"machines": 2, "jobs": 2, "max_setups": 1}, "'max_setup'"),
        ("uniform", {"machines": 10**5, "jobs": 10**5}, "limit is"),
        ("families", {"machines": 2, "jobs": 3, "families": 4}, "from 1 to 3"),
        ("lst-gap", {"k": 10**9}, "Lower k"),
        ("preemption-gap", {"k": 3, "beta": 4}, "below 4"),
        ("preemption-gap", {"k": 20}, "8,401 machines and 8,020 jobs"),
        ("preemption-gap", {"k": 2, "beta": 4 - 1e-15}, r"over 10\^"),
        (lambda: 3, {}, "Return a splitmodel.Instance"),
    ],
)
def test_bad_arguments_are_refused(kind, options, words):
    with pytest.raises(sm.InputError, match=words):
        sm.generate(kind, **options)


def test_the_command_writes_what_python_gives(cli, tmp_path):
    flags = "restricted", "--machines", 3, "--jobs", 5, "--seed", 4
    flags += "--option", "max-setup=7", "--mode", "nonpreemptive"
    assert cli("generate", *flags, "-o", tmp_path / "saved.json").status == 0
    (tmp_path / "printed.json").write_text(cli("generate", *flags).out)

    wanted = sm.generate(
        "restricted", machines=3, jobs=5, seed=4, max_setup=7, mode="nonpreemptive"
    )
    assert [sm.read(path) for path in tmp_path.iterdir()] == [wanted, wanted]
    assert cli("generate", "lst-gap", "-k", 2, "--option", "oops").status == 2
