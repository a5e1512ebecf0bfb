"""Each script of the gallery computes the published result that it states."""

import ast
import re
import runpy

import numpy as np
import pytest

import splitmodel as sm
from tests.data import ROOT

SCRIPTS = sorted((ROOT / "docs" / "gallery").glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_a_script_computes_what_is_expected(script, monkeypatch):
    gap = sm.gap

    def proven_gap(*arguments, **keywords):
        found = gap(*arguments, **keywords)
        assert found.proven
        return found

    monkeypatch.setattr(sm, "gap", proven_gap)
    names = runpy.run_path(str(script))
    assert names["expected"]
    assert np.array(names["computed"]) == pytest.approx(np.array(names["expected"]))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_a_script_names_its_source_and_nothing_private(script):
    text = script.read_text("utf-8")
    assert re.search(r"^Source: .* \d{4}", ast.get_docstring(ast.parse(text)), re.M)
    assert not re.search(r"\._\w", text)


def test_the_index_lists_each_script():
    index = (ROOT / "docs" / "gallery.md").read_text("utf-8")
    assert sorted(re.findall(r"\(gallery/(.+?)\)", index)) == [s.name for s in SCRIPTS]
