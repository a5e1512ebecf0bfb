"""An instance as a LaTeX table."""

import shutil
import subprocess

import pytest

import splitmodel as sm

ODD = sm.Instance(
    [[1e-9, 2.5, 4], [3, None, 1 / 3]],
    jobs=["[a]_1 & 50%", "*Krčál #2", "\\^~<>|{}$"],
    families={"red&": 2},
    family=["red&", None, "red&"],
    release=[0, 1, 2],
    due=[3, None, -1],
    orders=[sm.Order([0, 1], 2, "[o]", due=4), sm.Order([2])],
)


def rows(instance):
    lines = sm.latex_table(instance).splitlines()
    return [line[:-3].split(" & ") for line in lines if line.endswith(r" \\")]


def test_each_number_is_in_its_place():
    header, first, second, _, _, order, _ = rows(ODD)
    assert header == ["job", "M1 $(p, s, r)$", "M2 $(p, s, r)$", "due", "family"]
    assert first[1:] == [r"$(1 \cdot 10^{-9}, 2, 0)$", "$(3, 2, 0)$", "$3$", r"red\&"]
    assert second[1:] == ["$(2.5, 0, 1)$", "--", "--", "--"]
    assert order == ["{[}o]", r"{[}a]\_1 \& 50\%, {*}Krčál \#2", "$2$", "$4$"]


def test_identical_machines_share_a_column():
    assert rows(sm.Instance([5], machines=10**6, weight=2)) == [
        ["job", "each of 1000000 machines $p$", "weight"],
        ["J1", "$5$", "$2$"],
    ]


def test_a_huge_table_is_refused():
    with pytest.raises(sm.InputError, match="10,100 cells"):
        sm.latex_table(sm.generate("uniform", machines=101, jobs=100))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_tables_compile(tmp_path):
    methods = {"[a]_1 & 50%": "lst"}
    study = sm.study("uniform", "2x3", methods=methods, optimum=False, workers=1)
    parts = r"\documentclass{article}\begin{document}", sm.latex_table(ODD)
    text = "\n".join([*parts, study.latex(), r"\end{document}"])
    (tmp_path / "tables.tex").write_text(text, "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "tables.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout
