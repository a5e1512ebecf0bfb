import os

import pytest

import splitmodel as sm


@pytest.fixture(params=["highs", "glpk", "cbc", "scip"])
def solver(request):
    """Runs a test on every solver. A missing one skips, except in CI."""
    try:
        sm.Solver(request.param)
    except sm.InputError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))
    return request.param
