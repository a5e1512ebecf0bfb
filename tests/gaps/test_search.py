import json
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

import splitmodel as sm
from splitmodel._gaps.search import schedules, state
from splitmodel._gaps.search.candidate import Candidate, Scored
from splitmodel._gaps.search.evaluator import Evaluator
from splitmodel._gaps.search.moves import Moves
from splitmodel._gaps.search.simplifying import in_integers, smaller
from splitmodel._gaps.search.times import optimise_times
from splitmodel._language.resolve import resolve_formulation
from splitmodel.formulations import LST
from tests import instances, oracles
from tests.data import EXAMPLES

HALF_LIFTED = f"{EXAMPLES / 'half_lifted.py'}:half_lifted"


def candidate_of(instance):
    return Candidate(np.array([instance.processing, instance.setup]))


@cache
def evaluator(name, mode="split"):
    return Evaluator(resolve_formulation(name), mode, 3)


@pytest.mark.parametrize("mode", ["split", "nonpreemptive", "preemptive"])
def test_the_quick_optimum_is_the_optimum(mode):
    for seed in range(10):
        extra = {"setup": 0} if mode == "preemptive" else {}
        instance = instances.unrelated(seed, machines=3, jobs=3, mode=mode, **extra)
        if mode == "preemptive":
            expected = sm.bound(instance, "lawler-labetoulle").lower_bound
        else:
            expected = getattr(oracles, f"{mode}_makespan")(instance)
        assert schedules.optimum(candidate_of(instance), mode) == pytest.approx(
            expected
        )


def test_too_many_schedules_never_overstate_the_optimum(monkeypatch):
    rng = np.random.default_rng(0)
    candidates = [Candidate(rng.random((2, 3, 4))) for _ in range(5)]
    optima = np.array([schedules.optimum(c, "split") for c in candidates])
    monkeypatch.setattr(schedules, "BEAM_WIDTHS", [7])
    narrow = np.array([schedules.optimum(c, "split") for c in candidates])
    assert (narrow <= optima + 1e-12).all()
    assert (narrow < optima - 1e-3).any()


@pytest.mark.parametrize("name", ["lst-strong", "clp", "machine-clp", HALF_LIFTED])
def test_the_quick_model_has_the_formulations_threshold(name):
    for seed in (1, 4):
        instance = instances.unrelated(seed, machines=3, jobs=4)
        value = sm.bound(instance, name).lower_bound
        for guess in (0.9999 * value, 1.0001 * value):
            top = evaluator(name).lp_makespan(candidate_of(instance), guess)
            assert (top <= guess) == (guess > value)


@pytest.mark.parametrize("name", ["lst-strong", "clp", HALF_LIFTED])
def test_traced_gradients_match_differences(name):
    rng = np.random.default_rng(0)
    candidate = Candidate(rng.uniform(0.1, 0.9, (2, 2, 2)) * [[[3]], [[1]]])
    point = {v: rng.random() for v in evaluator(name).model(candidate).bounds}
    traced = evaluator(name).linearised(candidate, point)[1]
    assert evaluator(name)._takes_dual_numbers
    assert traced == pytest.approx(
        evaluator(name)._by_differences(candidate, point)[1], rel=2e-3, abs=1e-6
    )


def test_times_stay_below_the_guess_only_where_longer_ones_are_barred():
    for name in ("lst", "clp", "machine-clp", rooted):
        assert evaluator(name).max_times.tolist() == [12, 1]
    assert evaluator("lst", "nonpreemptive").max_times.tolist() == [1, 0]
    assert evaluator("lawler-labetoulle", "nonpreemptive").max_times.tolist() == [12, 0]


@pytest.mark.parametrize("size", [(1, 1), (1, 4), (4, 1), (4, 3)])
def test_moves_give_instances_within_the_size(size):
    moves = Moves(np.random.default_rng(0), *size, setups=True)
    current = other = moves.fresh()
    for _ in range(100):
        current, other = moves.changed(current, other) or current, current
        assert np.less_equal(current.instance("split").allowed.shape, size).all()


def test_simplifying_strips_what_adds_nothing_to_the_gap():
    x = np.inf
    p = [[0, 0, x], [2.0, x, x], [x, 2.0, x], [x, x, 0.123]]
    s = [[1, 1, x], [0, x, x], [x, 0, x], [x, x, 0.456]]
    start = Scored(2.0, Candidate(np.array([p, s])))
    *_, best = smaller(evaluator("lst-strong"), start)
    data = in_integers(evaluator("lst-strong"), best).data
    assert sorted(data[data > 0]) == [1, 1, 2, 2]


def search_until(least, formulation, machines, jobs, mode=None):
    def stop(progress):
        if progress.lower >= least - 1e-6:
            raise KeyboardInterrupt

    size = {"machines": machines, "jobs": jobs}
    return sm.search(formulation, **size, mode=mode, rounds=300, progress=stop)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formulation", "mode", "size", "least"),
    [
        ("lst-strong", None, (6, 5), 2),  # That of Correa et al. (2014, Theorem 4).
        (HALF_LIFTED, None, (3, 3), 1.8),
        ("clp", None, (2, 3), 1.5),
        ("lst", "nonpreemptive", (2, 3), 1.5),  # 2 - 1/m, of Lenstra et al.
        ("lawler-labetoulle", None, (2, 3), 1.5),
    ],
)
def test_the_search_finds_known_gaps(formulation, mode, size, least):
    found = search_until(least, formulation, *size, mode)
    assert found.certificate.check(found.instance, formulation) == []
    assert found.gap >= least
    assert found.gap == pytest.approx(found.measured.gap, rel=2e-6)


def rooted(instance, guess):
    share = np.sqrt(np.minimum(instance.setup / guess, 1))
    return LST().model(instance.replace(setup=instance.setup * share), guess)


class BlackBox(LST):
    def relax(self, instance, context):
        return LST().relax(instance, context)


@pytest.mark.slow
@pytest.mark.parametrize("formulation", [rooted, BlackBox()])
def test_what_cannot_be_certified_is_still_searched(formulation):
    """One job with p = s on two machines has the gap 3/2 in both."""
    with pytest.warns(sm.InputWarning, match="not certified"):
        found = sm.search(formulation, machines=2, jobs=1, time_limit=0)
    assert (found.certificate, found.gap) == (None, pytest.approx(1))

    start = candidate_of(sm.Instance([[1.2], [1.3]], setup=[[0.4], [0.5]]))
    end = optimise_times(evaluator(formulation), start)
    before, after = (sm.gap(c.instance("split"), formulation).gap for c in (start, end))
    assert before < 1.4 < 1.49 < after


def test_the_files_suit_gap_solve_and_check(cli, tmp_path):
    out, proof = tmp_path / "worst.json", tmp_path / "worst.certificate.json"
    arguments = "--formulation", "lst", "--machines", 2, "--jobs", 2, "--rounds", 4
    found = cli("search", *arguments, "-o", out, "--json").json
    assert found["instance"] == json.loads(out.read_text())
    assert cli("check", out, proof).status == 0
    assert cli("solve", out, "--method", "exact", "--json").json["value"] == (
        pytest.approx(found["optimum"])
    )
    measured = cli("gap", out, "--formulation", "lst", "--json").json
    assert measured["gap"] == pytest.approx(found["gap"], rel=1e-6)
    assert "Certified" in cli("search", *arguments, "-o", out).out


@pytest.mark.slow
def test_an_interrupted_search_goes_on_as_if_it_had_not_been(tmp_path):
    def interrupt(progress):
        if progress.step == "round 4":
            raise KeyboardInterrupt

    def run(name, **changes):
        settings = {"machines": 3, "jobs": 3, "rounds": 9} | changes
        return sm.search("lst", state=tmp_path / name, **settings)

    def saved(name):
        return json.loads((tmp_path / name).read_text())["searches"]

    assert run("broken", progress=interrupt).rounds == 4
    run("broken", seed=1, rounds=1)  # Another search in the file disturbs nothing.
    steps = []
    assert run("broken", progress=steps.append).instance == run("whole").instance
    assert len(steps) == 5
    assert saved("whole").items() < saved("broken").items()


def test_searches_that_share_a_state_file_keep_each_others_entries(tmp_path):
    path, keys = tmp_path / "state.json", [str(k) for k in range(12)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda key: state.save(path, key, 1, []), keys))
    assert [state.load(path, key, list)[0] for key in keys] == [1] * len(keys)


def test_a_foreign_state_file_is_left_alone(tmp_path):
    (path := tmp_path / "notes.json").write_text('{"my": "notes"}')
    with pytest.raises(sm.InputError, match="no saved search"):
        sm.search("lst", machines=2, jobs=2, rounds=1, state=path)
    assert path.read_text() == '{"my": "notes"}'


def test_no_time_still_gives_a_certified_answer():
    assert sm.search("lst", machines=3, jobs=3, time_limit=0).certificate.gap == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--machines", 0], "machines is 0"),
        (["--jobs", 1000], "from 1 to 100"),
        (["--mode", "splat"], "Did you mean 'split'"),
        (["--formulation", "lawler-labetoulle", "--mode", "split"], "needs the mode"),
        (["--time-limit", -1], "time limit"),
        (["-o", "worst.csv"], "End the name in .json"),
    ],
)
def test_bad_input_is_refused_before_any_search(cli, arguments, message):
    given = "--formulation", "lst", "--machines", 2, "--jobs", 2
    status, out, err = cli("search", *given, *arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
