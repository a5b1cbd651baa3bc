import pytest

from tests.datasets.plans import accounts, analyse, codes, data, hypothesis, refused

ADSL = data(
    "adsl",
    "id,arm,took,itt,site,age / 1,A,A,Y,n,50 / 2,A,B,Y,s,60 / 3,B,B,Y,n,70 / 4,B,A,Y,s,80"
    " / 5,C,C,Y,n,. / 6,A,A,N,n,55 / 7,,,N,s,65",
)
ITT = 'population p { data = adsl; where = itt == "Y" }'
BINARY = "endpoint e { outcome = binary(y > 0) }"


def joined(rows, endpoint, settings="", test="fisher", population=ITT):
    records, endpoint = data("r", rows, "subject = id"), f"endpoint e {{ data = r; {endpoint} }}"
    return analyse(ADSL, records, population, endpoint, hypothesis(f"population = p; {settings}", test))


def test_every_subject_is_accounted_for():
    found, warnings = joined("id,y / 4,0 / 3,1 / 2,. / 1,1 / 6,text", "outcome = binary(y > 0); missing = exclude")
    assert accounts(found) == [("A", 3, 2, 1, 1), ("B", 2, 2, 0, 2), ("C", 1, 1, 1, 0), (None, 1, 0, 0, 0)]
    assert (found.sample.arm.tolist(), found.sample.value.tolist()) == ([0, 1, 1], [1, 1, 0])
    assert (found.pooled, warnings) == ((3, 2, 2, 3), ())


@pytest.mark.parametrize(("rule", "values", "events"), [("non_event", [1, 0, 0, 0], 1), ("event", [1, 1, 0, 1], 4)])
def test_imputed_subjects_are_both_missing_and_analysed(rule, values, events):
    found, _ = joined("id,y / 1,1 / 2,. / 3,0", f"outcome = binary(y > 0); missing = {rule}")
    assert (found.sample.value.tolist(), found.pooled.events) == (values, events)
    assert accounts(found)[:2] == [("A", 3, 2, 1, 2), ("B", 2, 2, 1, 2)]


def test_a_missing_outcome_is_refused_only_in_the_arms_tested():
    rows = "id,y / 1,1 / 2,2 / 3,3 / 4,4"
    assert joined(rows, "outcome = continuous(y)", test="t_test")[0].pooled == (4, 1, None, 3)
    (fault,) = refused(joined, rows, "outcome = continuous(y)", test="ancova")
    assert 'no row in data r for "5"' in fault.message


def test_all_arms_have_codes_without_gaps():
    rows = data("d", "id,arm,y / 1,Z,1 / 2,B,2 / 3,A,3 / 4,C,. / 5,D,5")
    found, _ = analyse(rows, "endpoint e { outcome = continuous(y); missing = exclude }", hypothesis(test="ancova"))
    assert [row.arm for row in found.accounting] == ["A", "B", "D", "Z", "C"]
    assert found.sample.arm.tolist() == [3, 1, 0, 2]


def test_a_population_can_override_the_arm():
    safety = 'population p { data = adsl; where = itt == "Y"; arm = took }'
    found, _ = joined("id,y / 1,1", "outcome = any_record(y > 0)", population=safety)
    assert found.sample.arm.tolist() == [0, 1, 1, 0]


def test_any_record_counts_a_subject_once_and_takes_strata_from_the_population():
    rows = "id,y,site / 1,1,x / 1,1,x / 3,0,x / 4,1,x / 6,1,x"
    found, _ = joined(rows, "outcome = any_record(y > 0 and age < 75)", "strata = [site]", "cmh")
    assert (found.sample.value.tolist(), found.sample.stratum.tolist()) == ([1, 0, 0, 0], [0, 1, 0, 1])


def test_no_records_at_all_are_no_events():
    assert joined("id,y", "outcome = any_record(y > 0)")[0].pooled == (5, 0, 0, 3)


def test_times_and_covariates_come_from_the_endpoint_before_the_population():
    rows = "id,t,c,age / 1,5,0,1 / 2,0,1,2 / 3,7,2,3 / 4,8,.,4"
    endpoint = "outcome = time_to_event(t, censored = c != 0); missing = exclude"
    sample = joined(rows, endpoint, "covariates = [age]; factors = [site]", "cox(ties = efron)")[0].sample
    assert (sample.value.tolist(), sample.event.tolist()) == ([5, 0, 7], [True, False, False])
    assert (sample.covariates["age"].tolist(), sample.factors["site"].tolist()) == ([1, 2, 3], [0, 1, 0])


def test_a_subject_with_no_row_takes_the_populations_stratum():
    endpoint = "outcome = binary(y > 0); missing = non_event"
    found, _ = joined("id,y,site / 1,1,n / 4,1,s", endpoint, "strata = [site]", "cmh")
    assert found.sample.stratum.tolist() == [0, 1, 0, 1]


def test_without_a_population_everyone_counts_before_the_endpoints_where():
    rows = data("d", "id,arm,p,y,base / 1,A,X,1,1 / 1,A,Y,2,2 / 2,B,X,3,3 / 3,B,Y,4,4 / 3,B,Z,5,5")
    endpoint = 'endpoint e { where = p == "X"; outcome = continuous(y); missing = exclude }'
    found, _ = analyse(rows, endpoint, hypothesis("covariates = [base]", "ancova"))
    assert accounts(found) == [("A", 1, 1, 0, 1), ("B", 2, 2, 1, 1)]


@pytest.mark.parametrize("rule", ["", "missing = non_event"])
def test_a_missing_stratum_needs_exclude(rule):
    rows, test = data("d", "id,arm,y,s / 1,A,1,n / 2,A,1, / 3,B,0,n"), hypothesis("strata = [s]", "cmh")
    (fault,) = refused(analyse, rows, f"endpoint e {{ outcome = binary(y > 0); {rule} }}", test)
    assert (fault.code, fault.message[-3:]) == ("missing-covariate", '"2"')
    found, _ = analyse(rows, "endpoint e { outcome = binary(y > 0); missing = exclude }", test)
    assert accounts(found)[0] == ("A", 2, 2, 1, 1)


def test_na_can_be_a_stratum():
    rows = data("d", "id,arm,y,region / 1,A,1,NA / 2,B,1,EU")
    found, warnings = analyse(rows, BINARY, hypothesis("strata = [region]", "cmh"))
    assert (found.sample.stratum.tolist(), codes(warnings)) == ([1, 0], ["text-looks-missing"])


def test_coded_arms_match_by_value():
    found, _ = analyse(data("d", "id,arm,y / 1,1.0,1 / 2,01,1 / 3,0,0 / 4,2,0"), BINARY, hypothesis(compare="1 vs 0"))
    assert accounts(found) == [("1", 2, 2, 0, 2), ("0", 1, 1, 0, 1), ("2", 1, 1, 0, 0)]


def test_an_arm_that_looks_like_a_slip_is_warned_of():
    _, warnings = analyse(data("d", "id,arm,y / 1,A,1 / 2,a,1 / 3,B,0 / 4,NA,0"), BINARY, hypothesis())
    assert codes(warnings) == ["text-looks-missing", "similar-arm"]


@pytest.mark.parametrize(
    ("rows", "code", "words"),
    [
        ("1,A,1 / 1,A,0 / 2,B,1", "subject-twice", '"1" (line 9 and line 10 of data d)'),
        ("1,A,1 / 1,B,0 / 2,B,1", "subject-differs", '"1"'),
        ("1,A,1 / 2,B,0 / 3,,1", "no-arm", '"3" (line 11'),
        ("1,A,1 / 2,B,0 / ,B,1", "no-subject", "line 11"),
        ("1,A,1 / 2,C,0", "unknown-arm", 'the arms there are "A" and "C"'),
        ("1,A,1 / 2,B,0 / 3,B,", "missing-outcome", 'a blank for "3"'),
    ],
)
def test_faults_name_their_subjects(rows, code, words):
    (fault,) = refused(analyse, data("d", f"id,arm,y / {rows}"), BINARY, hypothesis())
    assert fault.code == code
    assert words in str(fault)


def test_an_arm_with_nobody_left():
    (fault,) = refused(joined, "id,y / 1,1", "outcome = binary(y > 0); missing = exclude")
    assert fault.code == "empty-arm"


def test_a_population_that_is_joined_has_one_row_for_each_subject():
    blocks = data("s", "id,arm / 1,A / 1,A / 2,B"), data("r", "id,y / 1,1 / 2,1", "subject = id")
    rest = "population p { data = s }", "endpoint e { data = r; outcome = binary(y) }", hypothesis("population = p")
    assert codes(refused(analyse, *blocks, *rest)) == ["subject-twice"]


def test_rows_that_do_not_join():
    _, (found,) = joined("id,y / 1,1 / 002,1 / 99,1", "outcome = any_record(y > 0)")
    assert (found.code, found.message[-14:]) == ("unknown-subject", '"002" and "99"')
    assert codes(refused(joined, "id,y / 001,1", "outcome = any_record(y > 0)")) == ["no-subjects-join"]
    assert codes(refused(joined, "id,y / 1,1 / ,1", "outcome = any_record(y > 0)")) == ["no-subject"]


def test_independent_faults_come_together():
    rows = "id,t,c / 1,-1,0 / 2,1,x / 3,1,0 / 3,1,0"
    faults = refused(joined, rows, "outcome = time_to_event(t, censored = c != 0)", test="log_rank")
    assert codes(faults) == ["subject-twice", "negative-time", "not-a-number"]


def test_unknown_columns_point_into_the_plan():
    first, second = refused(joined, "id,score / 1,1", "outcome = binary(scor > 0)", "strata = [region]", "cmh")
    assert first.excerpt[first.column - 1 :].startswith("scor >")
    assert first.hint.endswith('id, score, arm, took, itt, site and age; did you mean "score"?')
    assert '"region" in data r or in data adsl' in second.message
