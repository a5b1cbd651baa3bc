"""A plan's record: its warnings, and the history of its lock."""

import re
from collections.abc import Sequence
from pathlib import PurePath

from sapengine.diagnostics import Diagnostic
from sapengine.reports.document import Block, List, Paragraph, Section, Text, code
from sapengine.reports.formats import Style
from sapengine.reports.parts.naming import opening
from sapengine.reports.parts.tables import table_of
from sapengine.results.diff import Amendment, Change

_SHORT_FINGERPRINT = 12
_LONGEST_VALUE = 400
_COMMON_WORD = re.compile("(a|all|an|at|each|every|if|in|it|no|none|once|only|the|there|these|this|when|with) ")


def warnings_section(warnings: Sequence[Diagnostic], style: Style) -> list[Section]:
    """No section if there are none. Its key is `warnings`."""
    words = style.wording("record")
    items = [
        words.text(
            "warning",
            message=_sentence(found.message),
            hint=found.hint and found.hint + _stop(found.hint),
            name=found.code,
            file=found.file and PurePath(found.file).name,
            line=found.line,
        )
        for found in warnings
    ]
    return [Section(words("warnings"), [List(items, numbered=True)], key="warnings")] if items else []


def when(entry: Amendment, style: Style) -> str:
    day, _, time = entry.at.partition("T")
    return style.wording("record")("when", day=day, time=time[:5])


def amendment_history(entries: Sequence[Amendment], style: Style) -> list[Block]:
    """Each entry of the lock, then what each amendment changed in the analysis. Empty for a draft."""
    if not entries:
        return []
    words = style.wording("record")
    rows: list[dict[str, Text]] = [
        {
            "entry": words(f"kind_{entry.kind}", number=entry.number),
            "version": entry.version or "",
            "by": entry.by,
            "at": when(entry, style),
            "reason": entry.reason or "",
            "fingerprint": code(entry.fingerprint[:_SHORT_FINGERPRINT]),
        }
        for entry in entries
    ]
    blocks: list[Block] = [table_of(words("history"), rows, words, left=rows[0], key="history")]
    for entry in entries:
        if entry.kind == "amendment":
            blocks += [Paragraph(words("amended", number=entry.number)), changes_list(entry.changes, style)]
    return blocks


def changes_list(changes: Sequence[Change], style: Style) -> List:
    """The changes to the analysis, each with its consequences."""
    words = style.wording("record")
    return List(
        [
            words.text(
                f"change_{change.action}",
                path=change.path,
                old=_cut(change.old),
                new=_cut(change.new),
                effects=" ".join(change.effects),
            )
            for change in changes
            if change.kind == "statistical"
        ]
    )


def _cut(value: str | None) -> str | None:
    return value if value is None or len(value) <= _LONGEST_VALUE else f"{value[:_LONGEST_VALUE]}…"


def _sentence(message: str) -> str:
    """A message may open with a name from the plan, whose spelling must stay."""
    return (opening(message) if _COMMON_WORD.match(message) else message) + _stop(message)


def _stop(message: str) -> str:
    return "" if message.endswith((".", "?")) else "."
