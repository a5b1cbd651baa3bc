import pytest

from tests.datasets.plans import accounts, analyse, codes, data, hypothesis, refused


def counts(rows, settings="", test="fisher", where=""):
    endpoint = f"endpoint e {{ outcome = counts(x, n); {where} }}"
    return analyse(data("d", rows, "arm = arm"), endpoint, hypothesis(settings, test))[0]


def test_rows_are_arms_in_strata():
    found = counts("arm,s,x,n / B,u,1,10 / A,u,2,20 / A,v,3,30 / B,v,4,40 / C,u,5,50 / C,v,,60", "strata = [s]", "cmh")
    assert [list(part) for part in (found.sample.arm, found.sample.stratum)] == [[1, 0, 0, 1], [0, 0, 1, 1]]
    assert [list(part) for part in (found.sample.value, found.sample.total)] == [[1, 2, 3, 4], [10, 20, 30, 40]]
    assert accounts(found) == [("A", 50, 50, 0, 50), ("B", 50, 50, 0, 50), ("C", 110, 110, 60, 0)]
    assert found.pooled == (150, 60, 15, 3)


def test_only_selected_rows_are_read():
    found = counts("arm,p,x,n / A,X,1,10 / B,X,2,10 / A,Y,n/a,-1", where='where = p == "X"')
    assert found.pooled == (20, 0, 3, 2)


def test_strata_are_never_added_up_unasked():
    assert codes(refused(counts, "arm,s,x,n / A,u,1,9 / A,v,1,9 / B,u,1,9")) == ["arm-twice"]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("A,16,15", ["more-events-than-subjects"]),
        ("A,-1,15", ["bad-count"]),
        ("A,1.5,15.5", ["bad-count", "bad-count"]),
        ("A,,15", ["missing-count"]),
        ("A,1,many", ["not-a-number"]),
        ("A,1,1e30", ["limit"]),
        ("A,0,0", ["unknown-arm"]),
        ("A,1,2 / ,1,2", ["no-arm"]),
    ],
)
def test_impossible_counts(row, expected):
    assert codes(refused(counts, f"arm,x,n / B,1,10 / {row}")) == expected


def test_no_rows_selected():
    assert codes(refused(counts, "arm,x,n / A,1,2 / B,1,2", where="where = n > 2")) == ["unknown-arm"] * 2
