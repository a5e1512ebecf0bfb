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


def test_the_wheel_holds_the_files_of_the_page():
    patterns = PROJECT["tool"]["setuptools"]["package-data"]["splitmodel._plots"]
    for path in (ROOT / "splitmodel" / "_plots").glob("*.*"):
        assert path.suffix == ".py" or any(map(path.match, patterns)), path.name
