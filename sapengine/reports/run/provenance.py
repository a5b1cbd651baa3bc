"""What the results were made from: the plan and its history, the data and the software."""

import platform
from collections.abc import Sequence

import numpy
import scipy

from sapengine.audit.lock import changes_since_lock
from sapengine.datasets.accounting import Input
from sapengine.plan.model import Plan
from sapengine.reports import numbers
from sapengine.reports.document import LINE_BREAK, Block, Facts, Paragraph, Section, Text, code
from sapengine.reports.formats import Style
from sapengine.reports.parts.record import amendment_history, changes_list
from sapengine.results.diff import Amendment
from sapengine.results.run import RunResult
from sapengine.version import __version__

_MOST_INPUTS = 60


def amendments_section(plan: Plan, result: RunResult, entries: Sequence[Amendment], style: Style) -> list[Section]:
    """A plan that was locked once and followed needs none: the first page says so."""
    words, deviates = style.wording("run"), result.plan.status == "deviates"
    if not (deviates or len(entries) > 1 or any(entry.reason for entry in entries)):
        return []
    blocks: list[Block] = []
    if deviates:
        blocks += [Paragraph(words("deviation")), changes_list(changes_since_lock(plan), style)]
    title = words("amendments", deviates=deviates)
    return [Section(title, [*blocks, *amendment_history(entries, style)], key="amendments")]


def provenance_section(result: RunResult, style: Style) -> Section:
    words = style.wording("run")
    versions = {"python": platform.python_version(), "numpy": numpy.__version__, "scipy": scipy.__version__}
    facts: list[tuple[Text, Text]] = [
        (words("fingerprint"), [code(result.plan.fingerprint), LINE_BREAK, words("fingerprint_note")]),
        *(_input(found, style) for found in result.inputs[:_MOST_INPUTS]),
    ]
    if more := len(result.inputs[_MOST_INPUTS:]):
        facts.append((words("more_inputs_label"), words.text("more_inputs", count=numbers.count(more))))
    facts.append((words("software"), words("versions", sapengine=__version__, **versions)))
    return Section(words("provenance"), [Facts(facts)])


def _input(found: Input, style: Style) -> tuple[Text, Text]:
    words, source = style.wording("run"), found.source
    read = words.text("read", **source.model_dump() | {"rows": numbers.count(source.rows)})
    return words("input", data=found.data, look=found.look), [read, LINE_BREAK, code(source.sha256)]
