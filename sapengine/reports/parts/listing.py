"""The plan as it was understood, with each default written out and marked."""

import re
import textwrap
from collections.abc import Iterator
from itertools import groupby

from sapengine.language.spelling import spell_name
from sapengine.plan.block import Block
from sapengine.plan.data import Data
from sapengine.plan.endpoint import Endpoint
from sapengine.plan.graph import GraphBlock
from sapengine.plan.hypothesis import Hypothesis
from sapengine.plan.model import Plan
from sapengine.plan.monitoring import Monitoring, is_spending
from sapengine.reports.document import Listing, Paragraph, Section
from sapengine.reports.formats import Style

_MOST_LINES = 40  # Past so many blocks, edges or looks, the listing is made compact.
_LINE = 80
_QUOTES = '"""'


def plan_section(plan: Plan, style: Style, *, rows: int = 12) -> Section:
    """Of data held in the plan, it shows the header and at most `rows` rows. Its key is `plan`."""
    words, blocks = style.wording("record"), list(plan.blocks())
    lines = []
    for block in blocks:
        settings = dict(_settings(plan, block, rows, style))
        edges = _edges(block) if isinstance(block, GraphBlock) else []
        opening = f"{block.KEYWORD} {spell_name(block.name)} {{"
        if len(blocks) > _MOST_LINES and isinstance(block, Hypothesis):
            stated = "; ".join(f"{key} = {value}" for key, value in settings.items() if key in block.stated)
            defaults = "; ".join(f"{key} = {value}" for key, value in settings.items() if key not in block.stated)
            lines += [f"{opening} {stated} }}", *([f"  # {words('default')}: {defaults}"] if defaults else [])]
            continue
        width, mark = max(map(len, settings), default=0), f"  # {words('default')}"
        body = [f"{key:{width}} = {value}{mark * (key not in block.stated)}" for key, value in settings.items()]
        lines += [opening, textwrap.indent("\n".join(body + edges), "  "), "}", ""]
    return Section(
        words("plan"),
        [Paragraph(words.text("plan_note")), Listing("\n".join(lines).rstrip(), numbered=False)],
        key="plan",
    )


def _settings(plan: Plan, block: Block, rows: int, style: Style) -> Iterator[tuple[str, str]]:
    for key in block.kinds():
        if key == "datalines" and isinstance(block, Data) and block.datalines is not None:
            yield key, _shortened(block.datalines, rows, style)
        elif (key in block.stated or _matters(plan, block, key)) and (value := block.spelt(key)) is not None:
            yield key, _reflowed(value)


def _reflowed(value: str) -> str:
    """Text of several lines, set on lines of its own that fit the page."""
    if not (value.startswith(_QUOTES) and value.endswith(_QUOTES) and "\n" in value):
        return value
    paragraphs = re.split(r"\n\s*\n", value[len(_QUOTES) : -len(_QUOTES)])
    filled = (textwrap.fill(" ".join(text.split()), _LINE, break_on_hyphens=False) for text in paragraphs)
    return "\n".join([_QUOTES, textwrap.indent("\n\n".join(filled), "  "), _QUOTES])


def _edges(graph: GraphBlock) -> list[str]:
    """Of very many, those that leave one node share a line."""
    if len(graph.edges) <= _MOST_LINES:
        return [str(edge) for edge in graph.edges]
    return ["; ".join(map(str, edges)) for _, edges in groupby(graph.edges, lambda edge: edge.source)]


def _shortened(datalines: str, rows: int, style: Style) -> str:
    lines = [line.strip() for line in datalines.splitlines() if line.strip()]
    if len(lines) > 1 + rows:
        lines[1 + rows :] = [style.wording("record")("more_rows", count=len(lines) - 1 - rows, shown=rows)]
    return "\n".join([_QUOTES, *(f"  {line}" for line in lines), _QUOTES])


def _matters(plan: Plan, block: Block, key: str) -> bool:
    """Whether a default has any bearing on this plan."""
    match block, key:
        case Endpoint() as endpoint, "median_limits":
            return endpoint.outcome.name == "time_to_event"
        case Monitoring() as monitoring, "spending_time":
            return is_spending(monitoring.efficacy)
        case Monitoring() as monitoring, "binding":
            return monitoring.futility is not None
        case Monitoring() as monitoring, "information":
            return len(monitoring.information) <= _MOST_LINES  # The rule in words says "equally spaced".
        case Hypothesis() as hypothesis, "allocation":
            return bool(hypothesis.assume and hypothesis.assume.name != "marginal_power") and hypothesis.size is None
        case GraphBlock(), "look_back":
            return bool(plan.monitoring)
        case GraphBlock(), "correlation" | "simulations" | "seed":
            return all(hypothesis.assume for hypothesis in plan.confirmatory)
    return True
