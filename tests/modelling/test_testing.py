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
