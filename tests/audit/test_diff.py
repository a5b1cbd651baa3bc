import re

import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

import sapengine
from sapengine.audit.diff import diff
from sapengine.results.common import as_json
from tests.audit.plans import (
    BASE,
    EDITORIAL,
    EVERY_FORM,
    EVERY_SETTING,
    RESPELT,
    SPARE,
    STATISTICAL,
    STATISTICAL_FORMS,
    STORED,
    edited,
    plan,
    renamed,
)

POWERED = """sap 1
study S { alpha = 0.025; looks = 2 }
data d { file = "{look}.csv"; arm = ARM }
endpoint e { outcome = continuous(CHG) }
hypothesis H {
  endpoint = e; compare = "A" vs "B"; test = z_test(sd = 10); alternative = greater
  assume = difference(5, sd = 10); size = [50, 50]
}
"""
BY_HAND = "weights = [OS = 4/5, ORR = 1/5] OS -> ORR = 1 ORR -> OS = 1"


def changes(old, new, design=False):
    return diff(plan(old), plan(new), design=design).changes


def summary(old, new):
    return [(change.path, change.kind, change.action) for change in changes(old, new)]


@pytest.mark.parametrize("path", sorted(STORED.glob("[cs]*_*.sap")), ids=lambda path: path.stem)
def test_stored_versions(path):
    result = sapengine.diff(STORED / "base.sap", path)
    assert result.same_analysis == path.stem.startswith("same")
    assert [change.kind for change in result.changes].count("statistical") == (not result.same_analysis)


@pytest.mark.parametrize(("path", "edit"), [*STATISTICAL.items(), *STATISTICAL_FORMS.items()], ids=lambda x: x[:40])
def test_one_statistical_edit_is_one_change(path, edit):
    text = EVERY_SETTING + SPARE if path in STATISTICAL else EVERY_FORM
    found = [change for change in changes(text, edited(text, edit)) if change.kind == "statistical"]
    assert [change.path for change in found] == [path]
    assert found[0].old != found[0].new
    assert found[0].hypotheses


@pytest.mark.parametrize(("path", "edit"), EDITORIAL.items(), ids=lambda x: x[:40])
def test_one_editorial_edit_is_one_change(path, edit):
    assert summary(EVERY_SETTING, edited(EVERY_SETTING, edit)) == [(path, "editorial", "changed")]


def test_respelling_is_no_change():
    assert changes(EVERY_SETTING, edited(EVERY_SETTING, *RESPELT)) == ()


NAMES = ["subjects", "visits", "twin", "models", "treated", "death", "alone", "Survival", "Model", "Harm", "secondary"]
EXTRA = ["", 'data copy { file = "x.csv"; look = CUT }', "monitoring unused { efficacy = pocock }"]


@st.composite
def versions(draw):
    edits = st.sampled_from([*STATISTICAL.values(), *EDITORIAL.values(), *RESPELT])
    try:
        text = edited(EVERY_SETTING + SPARE, *draw(st.lists(edits, max_size=2, unique=True)))
        for name in draw(st.lists(st.sampled_from(NAMES), max_size=2, unique=True)):
            text = renamed(text, name, f"{name}_2")
        return plan(text + draw(st.sampled_from(EXTRA)))
    except (AssertionError, sapengine.InputError):  # The edits clash.
        reject()


@settings(max_examples=100)
@given(versions(), versions())
def test_there_is_a_statistical_change_exactly_when_the_fingerprint_moves(old, new):
    result = diff(old, new, design=False)
    kinds = [change.kind for change in result.changes]
    assert ("statistical" in kinds) != result.same_analysis
    assert kinds == sorted(kinds, reverse=True)
    assert len({change.path for change in result.changes}) == len(kinds)


@pytest.mark.parametrize(
    ("name", "path", "kind"),
    [
        ("Everything", "study", "editorial"),
        ("subjects", "data.other", "editorial"),
        ("models", "data.other", "editorial"),
        ("twin", "data.other", "statistical"),
        ("treated", "population.other", "editorial"),
        ("death", "endpoint.other", "editorial"),
        ("alone", "monitoring.other", "editorial"),
        ("secondary", "family.other", "editorial"),
        ("strategy", "graph", "editorial"),
        ("Survival", "hypothesis.other", "statistical"),
        ("Model", "hypothesis.other", "statistical"),
    ],
)
def test_a_rename_is_only_a_rename(name, path, kind):
    text = EVERY_SETTING.replace("Time to death", "Time").replace("final,Model", "final,model")
    (change,) = changes(text, renamed(text, name, "other"))
    assert (change.path, change.kind, change.action, change.old, change.new) == (path, kind, "renamed", name, "other")


def test_a_block_that_is_renamed_and_edited():
    new = renamed(renamed(edited(BASE, ("barnard", "fisher"), ("ITTFL", "FASFL")), "itt", "fas"), "ORR", "Response")
    assert summary(BASE, new) == [
        ("population.fas.where", "statistical", "changed"),
        ("hypothesis.Response", "statistical", "renamed"),
        ("hypothesis.Response.test", "statistical", "changed"),
        ("population.fas", "editorial", "renamed"),
    ]


def test_blocks_that_come_and_go():
    added = BASE + "hypothesis S { role = safety; test = reported(adsl); alternative = less }\n"
    added += "monitoring spare { efficacy = pocock }"
    assert summary(BASE, added) == [
        ("hypothesis.S", "statistical", "added"),
        ("monitoring.spare", "editorial", "added"),
    ]
    removed = changes(added, BASE)[0]
    assert (removed.old, removed.new) == ("{ role = safety; test = reported(adsl); alternative = less }", None)


def test_an_unused_data_block_can_make_a_name_count():
    new = BASE + 'data copy { file = "{look}/x.xpt"; subject = USUBJID }'
    assert summary(BASE, new) == [("data.adtte.name", "statistical", "added"), ("data.copy", "editorial", "added")]


def test_a_graph_written_another_way():
    holm = edited(BASE, (BY_HAND, "procedure = holm(OS = 4/5, ORR = 1/5)"))
    assert summary(BASE, holm) == [("graph.procedure", "editorial", "added")]
    assert summary(BASE, holm.replace("holm", "fallback")) == [
        ("graph.procedure", "statistical", "added"),
        ("graph.edges.ORR -> OS", "statistical", "removed"),
    ]
    assert summary(POWERED, POWERED + "graph G { weights = [H = 1/2] }") == [
        ("graph.weights", "statistical", "changed")
    ]


def test_a_shared_block_names_its_hypotheses():
    (change,) = changes(BASE, edited(BASE, ("ITTFL", "FASFL")))
    assert (change.hypotheses, change.effects) == (("OS", "ORR"), ("This changes the analysis of OS and ORR.",))


def test_levels_and_defaults_that_follow():
    (change,) = changes(BASE, edited(BASE, ("4/5, ORR = 1/5", "0.9, ORR = 0.1")))
    assert "ORR's initial level falls from 0.005 to 0.0025." in change.effects
    (change,) = changes(BASE, edited(BASE, ("OS -> ORR = 1", "OS -> ORR = 0.5")))
    assert change.effects == ("Once OS is rejected, ORR gets 1/2 of its level, where it got all.",)
    (change,) = changes(POWERED, edited(POWERED, ("looks = 2", "looks = 3")))
    assert change.effects == ("H's default tested_at goes from 2 to 3.",)


def test_boundaries_before_and_after():
    """Two looks at one-sided 0.025: Jennison and Turnbull (2000), tables 2.1 and 2.3, give 2.178, and 1.977 × √2."""
    old = edited(POWERED, ("size = [50, 50]", "monitoring = m")) + "monitoring m { efficacy = pocock }"
    (change,) = changes(old, old.replace("pocock", "obrien_fleming"), design=True)
    assert re.fullmatch(
        r"H's .* was z = 2.178 at 1 and 2.178 at 2; .* z = 2.79[67] at 1 and 1.977 at 2.", change.effects[1]
    )


def test_power_and_size_before_and_after():
    """Φ(2.5 − 1.96) = 0.705 and Φ(3.536 − 1.96) = 0.942; 8(1.96 + z)² rounds up to 63 and 85 an arm."""
    (change,) = changes(POWERED, edited(POWERED, ("[50, 50]", "[100, 100]")), design=True)
    assert change.effects == ("H's power rises from 70.5% to 94.2%.",)
    old = edited(POWERED, ("size = [50, 50]", "power = 0.8"))
    (change,) = changes(old, edited(old, ("0.8", "0.9")), design=True)
    assert "H's size rises from 126 to 170 subjects." in change.effects


def test_a_design_that_cannot_be_computed_does_not_break_it(monkeypatch):
    def refuse(*_):
        raise sapengine.diagnostics.refusal("cannot-compute", "it is past a limit")

    monkeypatch.setattr("sapengine.execution.design", refuse)
    (change,) = changes(POWERED, edited(POWERED, ("[50, 50]", "[60, 60]")), design=True)
    assert change.effects == ("The old plan's boundaries and power cannot be computed (it is past a limit).",)


def test_rows_never_appear():
    elsewhere = re.sub(r'(?s)datalines = """.*?"""', 'file = "models.csv"', EVERY_SETTING)
    for other in (edited(EVERY_SETTING, EDITORIAL["data.models.datalines"]), elsewhere, BASE):
        for pair in ((EVERY_SETTING, other), (other, EVERY_SETTING)):
            assert not re.search(r"0\.0123|0\.0456", as_json(diff(*map(plan, pair), design=False)))


def test_as_a_table():
    result = diff(plan(BASE), plan(edited(BASE, ('"2.0"', '"<b>"'))))
    assert result.to_frame().loc["study.version", "new"] == '"<b>"'
    assert "&lt;b&gt;" in result._repr_html_()
    assert diff(plan(BASE), plan(BASE)).to_frame().empty
