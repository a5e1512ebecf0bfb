import pytest

import splitmodel as sm

UNRELATED = sm.Instance([[1, 3, 5], [2, 4, 6]], mode="nonpreemptive")
IDENTICAL = sm.Instance([7, 8, 9], machines=2, mode="nonpreemptive")
ORDERS = sm.Instance(
    [[1, None, 3, None], [None, 2, None, 6]],
    jobs=["O1-M1", "O1-M2", "O2-M1", "O3-M2"],
    orders=[sm.Order([0, 1]), sm.Order([2]), sm.Order([3])],
    mode="nonpreemptive",
    objective="weighted-completion",
)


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
        ("2 3\n1 2\n3 0\n0 6\n", ORDERS),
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
        ("1\n2\n1 inf\n", "Line 3 holds 'inf'"),
        ("2 3\n1 2\n3 4\n", "announces 3 orders, but 2 rows"),
        ("2 1\n0 0\n", "Line 2 holds only zeros"),
        ("2 2\n1 2\n3 4\n5 6\n7 8\n9 9\n", "generalised assignment"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, text, message):
    with pytest.raises(sm.InputError, match=message):
        read(tmp_path, text)


def test_both_public_forms_of_an_instance_agree(shared):
    folder = shared / "rcmax-fanjul-ruiz"
    assert sm.read(folder / "fr0001.txt") == sm.read(folder / "original-format/111.txt")


def test_public_files_of_other_problems_are_refused(shared):
    others = [*shared.glob("gap-orlib/?????0"), *shared.glob("sequence-dependent/*")]
    assert len(others) > 1
    for path in others:
        with pytest.raises(sm.InputError, match="another problem"):
            sm.read(path)
