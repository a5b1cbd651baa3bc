"""The statistical analysis plan as a document to sign, from the plan and no data."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.design.answer import overview
from sapengine.reports.design.planned import Planned, paragraphs, planned_hypotheses
from sapengine.reports.design.sources import design_papers
from sapengine.reports.document import (
    Block,
    Callout,
    Document,
    PageBreak,
    Paragraph,
    Reference,
    Section,
    Signatures,
)
from sapengine.reports.formats import Style
from sapengine.reports.parts.listing import plan_section
from sapengine.reports.parts.naming import heading, study_facts
from sapengine.reports.parts.record import amendment_history, warnings_section
from sapengine.reports.parts.references import references_section
from sapengine.reports.sap import conduct, questions, shells, subjects
from sapengine.results.design import DesignResult
from sapengine.results.diff import Amendment


def sap_document(plan: Plan, design: DesignResult, amendments: Sequence[Amendment], style: Style) -> Document:
    words, hypotheses = style.wording("sap"), planned_hypotheses(plan, design, style)
    sections = {
        "introduction": _introduction(plan, design, hypotheses, style),
        "objectives": questions.objectives(hypotheses, style),
        "populations": subjects.populations(plan, style),
        "data": subjects.data_sources(plan, style),
        "methods": questions.methods(hypotheses, style),
        "missing": subjects.missing_data(plan, style),
        "multiplicity": conduct.multiplicity(plan, design, hypotheses, style),
        "size": conduct.sample_size(plan, design, hypotheses, style),
        "interim": conduct.interim_analyses(plan, hypotheses, style),
        "shells": shells.shells(plan, hypotheses, style),
    }
    written = {key: list(blocks) for key, blocks in sections.items()}
    return Document(
        **heading(plan.study.title, design.plan, style),
        particulars=study_facts(plan, style),
        subtitle=words("subtitle"),
        title_page=True,
        summary=[
            Section(words("approval"), list(_approval(plan, design, style))),
            Section(words("history"), amendment_history(amendments, style) or [Paragraph(words("never_locked"))]),
            PageBreak(),
        ],
        body=[
            *(Section(words(key), blocks, key=key) for key, blocks in written.items() if blocks),
            *warnings_section(design.diagnostics, style),
            *references_section(plan, style, [*design_papers(hypotheses), words("estimand_guideline")]),
            replace(plan_section(plan, style, rows=0), title=words("appendix")),
        ],
    )


def _approval(plan: Plan, design: DesignResult, style: Style) -> Iterator[Block]:
    words, stated = style.wording("sap"), plan.study.authors
    if design.plan.status == "deviates":
        yield Callout("warning", words("changed_since_lock"))
    yield Paragraph(words.text("signing", study=plan.study.name, version=plan.study.version))
    authors = [stated] if isinstance(stated, str) else stated
    writers = [(words("author"), name) for name in authors] or [(words("statistician"), "")]
    yield Signatures([*writers, (words("reviewer"), ""), (words("approver"), "")])


def _introduction(plan: Plan, design: DesignResult, hypotheses: Sequence[Planned], style: Style) -> Iterator[Block]:
    words, study = style.wording("sap"), plan.study
    yield from paragraphs(*re.split(r"\n\s*\n", study.description or ""))
    roles = [hypothesis.role for hypothesis in plan.hypotheses.values()]
    yield Paragraph(
        words.text(
            "scope",
            study=study.name,
            protocol=study.protocol,
            confirmatory=roles.count("confirmatory"),
            safety=roles.count("safety"),
            exploratory=roles.count("exploratory"),
            alpha=numbers.exact(study.alpha),
            two_sided=all(hypothesis.two_sided for hypothesis in plan.confirmatory),
            interims=len(study.analyses) - 1,
        )
    )
    if len(hypotheses) > 1:
        yield overview(design, hypotheses, style.wording("design"))
    yield Paragraph(words.text("one_source", plan=Reference("plan")))
