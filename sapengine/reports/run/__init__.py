"""The report of a run."""

from collections.abc import Sequence

from sapengine.plan.model import Plan
from sapengine.reports.document import Document
from sapengine.reports.formats import Style
from sapengine.reports.parts.listing import plan_section
from sapengine.reports.parts.naming import heading, study_facts
from sapengine.reports.parts.record import warnings_section
from sapengine.reports.parts.references import references_section
from sapengine.reports.parts.stopping import look_words
from sapengine.reports.run.case import Case
from sapengine.reports.run.forest import forest_section
from sapengine.reports.run.monitoring import monitoring_section
from sapengine.reports.run.multiplicity import multiplicity_section
from sapengine.reports.run.provenance import amendments_section, provenance_section
from sapengine.reports.run.sections import hypothesis_sections
from sapengine.reports.run.summary import summary
from sapengine.results.diff import Amendment
from sapengine.results.run import RunResult


def run_report(plan: Plan, result: RunResult, amendments: Sequence[Amendment], style: Style) -> Document:
    """Before the study's last look it is the closed report."""
    words, interim = style.wording("run"), result.open_summary is not None
    cases = [Case(plan, plan.hypotheses[name], found, style) for name, found in result.hypotheses.items()]
    body = [
        *hypothesis_sections(cases, style),
        *forest_section(cases, style),
        *multiplicity_section(plan, result, cases, style),
        *monitoring_section(cases, style),
        *warnings_section(result.diagnostics, style),
        *amendments_section(plan, result, amendments, style),
        provenance_section(result, style),
        plan_section(plan, style),
        *references_section(plan, style),
    ]
    return Document(
        **heading(plan.study.title, result.plan, style),
        particulars=study_facts(plan, style),
        subtitle=words("subtitle", interim=interim, look=look_words(result.look, style)),
        marking=words("closed") if interim else "",
        summary=summary(plan, result, cases, amendments, style),
        body=body,
        contents=len(cases) > 1,
    )
