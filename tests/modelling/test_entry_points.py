import json
import os
import subprocess
import sys

import pytest

from tests.data import EXAMPLES, ROOT

PLUGIN = """
import splitmodel as sm
from splitmodel.formulations import LST

@sm.formulation("theirs")
def theirs(instance, guess):
    '''From another package.'''
    return LST().model(instance, guess)

def method(beta=0.5):
    return sm.Chain("theirs", "their-rounding").replace(beta=beta)
"""
ENTRY_POINTS = """
[splitmodel.formulations]
theirs = plugin:theirs
lst-strong = plugin:theirs
broken = absent_module:thing
[splitmodel.operators]
their-rounding = splitmodel.rounding:Pseudotree
[splitmodel.methods]
their-method = plugin:method
"""


@pytest.mark.slow
def test_another_package_adds_names_but_cannot_take_ours(tmp_path):
    (tmp_path / "plugin.py").write_text(PLUGIN)
    (info := tmp_path / "plugin-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: plugin\nVersion: 1\n")
    (info / "entry_points.txt").write_text(ENTRY_POINTS)

    def run(*arguments):
        command = [sys.executable, "-m", "splitmodel", *arguments, "--json"]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.run(
            command, env=environment, cwd=ROOT, capture_output=True, text=True
        )

    looms = EXAMPLES / "looms.json"
    result = json.loads(run("solve", looms, "--method", "their-method").stdout)
    assert 39 < result["lower_bound"] <= 41 <= result["value"]

    listed = json.loads(run("list").stdout)["formulations"]
    assert listed["theirs"] == "From another package."
    assert "Cannot load absent_module" in listed["broken"]
    assert "defined twice" in run("bound", looms, "--formulation", "lst-strong").stderr
