"""What the documents say of a plan, with no data."""

import pytest

from sapengine.audit.fingerprint import fingerprint
from sapengine.catalogue import references
from sapengine.language.source import Source
from sapengine.plan.loading import from_source
from sapengine.plan.monitoring import FIXED_BOUNDARIES, FUTILITY_BOUNDS, SPENDING_FUNCTIONS
from sapengine.plan.procedure import PROCEDURES
from sapengine.reports.parts.listing import plan_section
from sapengine.reports.parts.references import cited, references_section
from sapengine.reports.parts.stopping import stopping_rule
from tests.reports.run.plans import EXAMPLES, STYLE, counts, monitored


def plan_of(text):
    return from_source(Source.from_bytes(text.encode(), "plan.sap"))


def test_every_rule_and_procedure_of_the_language_has_its_words():
    forms = FIXED_BOUNDARIES + SPENDING_FUNCTIONS + FUTILITY_BOUNDS
    assert [form.name for form in forms if form.name not in STYLE.wording("stopping")] == []
    assert [name for name in PROCEDURES if name not in STYLE.wording("graph")] == []


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("efficacy = hwang_shih_decani(-4)", "spending α by the Hwang–Shih–DeCani function with γ = −4"),
        ("efficacy = nominal([1 = 0.001, 2 = 0.002, 3 = 0.02])", "0.001 at look 1, 0.002 at look 2 and 0.02 at look 3"),
        ("efficacy = pocock; futility = conditional_power_below(0.2)", "the current trend is below 0.2"),
        ("efficacy = kim_demets(3); spending_time = minimum", "or the planned share if that is less"),
    ],
)
def test_a_stopping_rule_is_put_in_words(rule, expected):
    plan = plan_of(monitored([1], rule))
    words = stopping_rule(plan, plan.hypotheses["H"], STYLE)
    assert words.startswith("The hypothesis has 3 equally spaced looks, planned at 100, 200 and 300 units")
    assert expected in words


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.sap")), ids=lambda path: path.stem)
def test_the_listing_leaves_out_nothing_that_the_plan_means(path):
    plan = plan_of(path.read_text(encoding="utf-8"))
    listing = plan_section(plan, STYLE, rows=1000).blocks[-1].text.replace("ε", "eps")
    assert fingerprint(plan_of(f"sap 1\n{listing}")) == fingerprint(plan)


def test_the_listing_marks_defaults_and_shortens_data():
    lines = [
        line.split()
        for line in plan_section(plan_of(counts((4, 15, 10, 15))), STYLE, rows=1).blocks[-1].text.split("\n")
    ]
    assert ["confidence", "=", "0.95", "#", "default"] in lines
    assert ["test", "=", "fisher"] in lines
    assert ["Drug,4,15"] in lines
    assert ["Placebo,10,15"] not in lines


def test_only_the_papers_that_the_plan_uses_are_listed():
    plan = plan_of(
        counts((4, 15, 10, 15), "test = yates; alternative = two_sided; estimate = risk_difference(newcombe)")
    )
    [section] = references_section(plan, STYLE)
    assert section.blocks[0].items == [references.HASSELBLAD_LOKHNYGINA, references.NEWCOMBE, references.YATES]


def test_a_paper_is_cited_by_author_and_year():
    papers = (references.STUDENT, references.BERGER_BOOS, references.BRETZ)
    assert [cited(paper, STYLE) for paper in papers] == ["Student 1908", "Berger and Boos 1994", "Bretz et al. 2009"]
