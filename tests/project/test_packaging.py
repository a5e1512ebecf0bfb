import tomllib

import splitmodel as sm
from tests.data import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


def test_the_wheel_holds_each_package():
    found = {
        ".".join(("splitmodel", *path.parent.relative_to(ROOT).parts)).replace(
            "splitmodel.splitmodel", "splitmodel"
        )
        for folder in ("splitmodel", "formulations", "rounding")
        for path in (ROOT / folder).rglob("*.py")
    }
    assert found == set(PROJECT["tool"]["setuptools"]["packages"])


def test_the_version_is_stated_alike():
    assert sm.__version__ == PROJECT["project"]["version"]
