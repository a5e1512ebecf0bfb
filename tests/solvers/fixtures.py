import os

import pytest

import splitmodel as sm
from splitmodel._solvers.catalogue import TESTED
from splitmodel._solvers.interface import LicenceError


def require(name):
    """Skips a solver whose licence has lapsed, and outside CI a missing one."""
    try:
        sm.Solver(name)
    except LicenceError as error:
        pytest.skip(str(error))
    except sm.InputError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))
    return name


@pytest.fixture(
    params=[
        pytest.param(name, marks=[] if name == "highs" else pytest.mark.slow)
        for name in TESTED
    ]
)
def solver(request):
    """Runs a test on every solver."""
    return require(request.param)
