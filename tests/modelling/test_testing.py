"""The public test helpers pass what is right and catch what is wrong."""

import numpy as np
import pytest

import splitmodel as sm
from splitmodel.formulations import LST
from splitmodel.testing import check_formulation, check_method, check_operator


def heaviest(solution):
    return solution.rounded(np.eye(len(solution.x))[:, solution.x.argmax(axis=0)])


def test_sound_steps_pass_with_their_worst_ratio():
    assert 1 < check_formulation("lst", 15) <= 3
    assert 1 < check_operator("pseudotree", 15) <= 2.619
    assert 1 < check_method("shmoys-tardos", 15) <= 2


def test_a_formulation_that_forbids_splitting_is_caught():
    def unsplit(instance, guess):
        return LST().model(instance.replace(mode="nonpreemptive"), guess)

    with pytest.raises(AssertionError, match="no relaxation") as failure:
        check_formulation(unsplit)
    assert failure.value.instance.mode == "split"


def test_an_operator_that_misses_its_factor_is_caught():
    with pytest.raises(AssertionError, match="Value ÷ optimum 8 exceeds the factor 3"):
        check_operator(heaviest, [sm.Instance([8], machines=8)], factor=3)


def test_a_step_that_fits_nothing_does_not_pass():
    with pytest.raises(sm.InputError, match="No drawn instance fits"):
        check_method(LST())


def longest_first(solution):
    size = (solution.processing + solution.setup)[0]
    load, x = np.zeros(len(solution.x)), np.zeros(solution.x.shape)
    for job in np.argsort(-size):
        x[load.argmin(), job] = 1
        load[load.argmin()] += size[job]
    return solution.rounded(x)


LPT = sm.operator(
    "longest-first",
    scope=sm.Scope(modes=["nonpreemptive"], unrelated=False, releases=False),
)(longest_first)


@pytest.mark.parametrize("seed", range(5))
def test_lpt_is_caught_at_a_factor_below_grahams(seed):
    with pytest.raises(AssertionError, match=r"exceeds the factor 1\.1"):
        check_operator(LPT, formulation="lst", factor=1.1, seed=seed)


def test_lpt_passes_at_grahams_factor():
    assert check_operator(LPT, 24, formulation="lst", factor=4 / 3) >= 7 / 6 - 1e-9


def test_a_formulation_that_forgets_shared_setups_is_caught():
    class Unshared(LST):
        scope = sm.Scope(objectives=["makespan"])

    with pytest.raises(AssertionError, match="no relaxation") as failure:
        check_formulation(Unshared())
    assert failure.value.instance.has_families
