import pytest

import splitmodel as sm

UNRELATED = sm.Instance([[1, 3, 5], [2, 4, 6]], mode="nonpreemptive")
IDENTICAL = sm.Instance([7, 8, 9], machines=2, mode="nonpreemptive")


def read(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "any.name").write_bytes(text.encode(encoding))
    return sm.read(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3\n2\n1\t2\t\n3\t4\t\n5\t6\t\n", UNRELATED),
        ("3 2 1\r\n2\r\n\t0 1 1 2\r\n\t1 4 0 3\r\n\r\n\t0 5 1 6", UNRELATED),
        ("p p_cmax 3 2\n7 8\n9 0\n", IDENTICAL),
    ],
)
def test_the_format_is_recognised_by_content(tmp_path, text, expected, encoding):
    assert read(tmp_path, text, encoding) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n2\n1 2\n3 4\n", "announces 3 jobs, but 2 rows"),
        ("2\n2\n1 2\n3\n", r"Line 4 \(job J2\) has 1 numbers"),
        ("1\n2\n1 x\n", "Line 3 holds 'x'"),
        ("1\n2\n1 -2\n", "job 'J1' on machine 'M2' is -2"),
        ("1 2 1\n2\n0 1 0 2\n", "each of the machines 0 to 1 once"),
        ("1 2 1\n2\n0 1 1 2\nSSD\nM0\n0\nM1\n0\n", "sequence-dependent"),
        ("p p_cmax 3 2\n7 8 0\n", "announces 3 times"),
        ("p p_cmax 3\n7 8 9 0\n", "JOBS MACHINES"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, text, message):
    with pytest.raises(sm.InputError, match=message):
        read(tmp_path, text)


def test_both_public_forms_of_an_instance_agree(shared):
    folder = shared / "rcmax-fanjul-ruiz"
    assert sm.read(folder / "fr0001.txt") == sm.read(folder / "original-format/111.txt")
