"""Notes reach each report and each file."""

import json
from dataclasses import replace

import pytest

import splitmodel as sm

INSTANCE = sm.Instance([3, 4], machines=2)
NOTES = ["=1+1, as <b>text</b>", "42", "Köper was left out."]


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "jobs.csv").write_text("job,time,colour\na,3,red\nb,4,blue\n")
    return path


@pytest.fixture
def result():
    return replace(sm.solve(INSTANCE, "lst"), notes=NOTES)


@pytest.mark.parametrize("command", ["solve", "bound", "gap"])
def test_the_notes_of_reading_and_of_the_run_are_told(cli, table, monkeypatch, command):
    def noted(*arguments, **keywords):
        found = real(*arguments, **keywords)
        getattr(found, "result", found).notes.append("Mind\x1b this.")
        return found

    real = getattr(sm, command)
    monkeypatch.setattr(sm, command, noted)
    flag = "--method" if command == "solve" else "--formulation"
    words = command, table, "--machines", 2, flag, "lst"

    outcome = cli(*words, "--json")
    reading, run = outcome.json["notes"]
    assert "colour" in reading
    assert (outcome.err, run) == (f"Note: {reading}\n", "Mind\x1b this.")
    lines = [line.split(maxsplit=1) for line in cli(*words).out.splitlines()]
    assert ["Note", reading] in lines
    assert ["Note", r"Mind\x1b this."] in lines


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_notes_are_saved_and_read(result, tmp_path, ending):
    sm.write(result, path := tmp_path / f"result.{ending}")
    assert sm.read_result(path, INSTANCE).notes == NOTES


def test_no_note_keeps_a_workbook_from_being_written(result, tmp_path):
    notes = ["bell\a", "x" * 40_000, "_x0041_"]
    sm.write(replace(result, notes=notes), path := tmp_path / "result.xlsx")
    wanted = [r"bell\x07", "x" * 30_000, "_X0041_"]
    assert sm.read_result(path, INSTANCE).notes == wanted


def test_notes_are_optional_and_must_be_texts(result, tmp_path):
    sm.write(result, path := tmp_path / "result.json")
    document = json.loads(path.read_text("utf-8"))
    del document["notes"]
    path.write_text(json.dumps(document))
    assert sm.read_result(path, INSTANCE).notes == []
    for bad in "one", [1]:
        path.write_text(json.dumps(document | {"notes": bad}))
        with pytest.raises(sm.InputError, match="notes is"):
            sm.read_result(path, INSTANCE)


def test_a_notebook_shows_the_notes_as_text(result):
    assert "<td>Note</td><td>=1+1, as &lt;b&gt;text" in result._repr_html_()
