"""The open report of an interim look. It is given only the open summary, so it cannot show a comparison."""

from sapengine.reports import numbers
from sapengine.reports.document import Block, Callout, Document, Facts, Paragraph, Text
from sapengine.reports.formats import Style
from sapengine.reports.parts.naming import heading, name_and_label
from sapengine.reports.parts.stopping import look_words
from sapengine.reports.parts.tables import table_of
from sapengine.results.interim import OpenSummary, Pooled
from sapengine.version import __version__


def open_report(summary: OpenSummary, style: Style) -> Document:
    words, position = style.wording("open"), summary.looks.index(summary.look)
    look = look_words(summary.look, style)
    verdict = words.text(
        "go_on" if summary.go_on else "stop",
        look=look,
        number=None if summary.look == str(position + 1) else position + 1,
        looks=numbers.count(len(summary.looks)),
    )
    blocks: list[Block] = [Callout("finding", verdict), Paragraph(words("secrecy"))]
    rows = [_row(pooled, summary, style) for pooled in summary.pooled]
    if any(cell for row in rows for column, cell in row.items() if column != "hypothesis"):
        withheld = any(pooled.information is None and pooled.planned_information for pooled in summary.pooled)
        notes = [words("withheld")] if withheld else []
        blocks.append(table_of(words("pooled"), rows, words, left=("look",), notes=notes))
    facts: list[tuple[Text, Text]] = [
        (words("status"), words(f"status_{summary.plan.status}")),
        (words("software"), f"sapengine {__version__}"),
    ]
    return Document(
        **heading(summary.title, summary.plan, style),
        subtitle=words("subtitle", look=look),
        marking=words("marking"),
        summary=[*blocks, Facts(facts)],
        contents=False,
    )


def _row(pooled: Pooled, summary: OpenSummary, style: Style) -> dict[str, Text]:
    words = style.wording("open")
    counts = {"subjects": pooled.subjects, "missing": pooled.missing, "events": pooled.events}
    amounts = {"information": pooled.information, "planned": pooled.planned_information}
    elsewhere = any(other.look != summary.look for other in summary.pooled)
    return {
        "hypothesis": name_and_label(pooled.hypothesis, pooled.label, style),
        "look": pooled.look if elsewhere else "",
        **{column: "" if count is None else numbers.count(count) for column, count in counts.items()},
        **{
            column: "" if amount is None else words("amount", amount=numbers.amount(amount), unit=pooled.unit)
            for column, amount in amounts.items()
        },
    }
