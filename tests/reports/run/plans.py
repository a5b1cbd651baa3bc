"""Small plans of every kind, and their reports as text."""

from pathlib import Path

import sapengine
from sapengine.audit.lock import amendments
from sapengine.reports.document import Figure, Section, Table
from sapengine.reports.formats import Style, render
from sapengine.reports.run import run_report
from tests.reports.formats.sample import Page

EXAMPLES = Path(__file__).parents[3] / "plans"
STYLE = Style()


def datalines(header, rows):
    return '"""\n' + "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + '\n"""'


def counts(table, settings="test = fisher; alternative = two_sided", alpha=0.05):
    """Events and subjects on Drug, then on Placebo."""
    rows = datalines("arm,events,total", [("Drug", *table[:2]), ("Placebo", *table[2:])])
    return f"""sap 1
        study S {{ alpha = {alpha} }}
        data d {{ datalines = {rows}; arm = arm }}
        endpoint e {{ outcome = counts(events, total); label = "Death" }}
        hypothesis H {{ endpoint = e; compare = "Drug" vs "Placebo"; {settings} }}
    """


def reported(p_values, graph, settings="alternative = greater"):
    rows = datalines("hypothesis,p_value", p_values.items())
    hypotheses = "\n".join(f"hypothesis {name} {{ test = reported(d); {settings} }}" for name in p_values)
    block = f"graph g {{ {graph} }}" if graph else ""
    return f"sap 1\nstudy S {{ alpha = 0.025 }}\ndata d {{ datalines = {rows} }}\n{hypotheses}\n{block}\n"


def monitored(z_values, rule, looks=3, alternative="greater"):
    """A reported z at each look so far, with 100 more units of information at each."""
    rows = datalines("look,hypothesis,z,information", [(k, "H", z, 100 * k) for k, z in enumerate(z_values, 1)])
    information = ", ".join(f"{k} = {100 * k}" for k in range(1, looks + 1))
    return f"""sap 1
        study S {{ alpha = 0.025; looks = {looks} }}
        data d {{ datalines = {rows}; look = look }}
        monitoring m {{ information = [{information}]; {rule} }}
        hypothesis H {{ test = reported(d); alternative = {alternative}; monitoring = m }}
    """


def report(folder, text, **options):
    path = folder / "plan.sap"
    path.write_text(text, encoding="utf-8")
    return report_of(path, **options)


def report_of(path, **options):
    plan = sapengine.load(path)
    return run_report(plan, sapengine.run(plan, **options), amendments(plan), STYLE)


def reading(document):
    return " ".join(Page(render(document, "html", STYLE).content).text.split())


def blocks_of(document, kind=Table | Figure):
    waiting, found = [*document.summary, *document.body], []
    while waiting:
        block = waiting.pop(0)
        waiting[:0] = block.blocks if isinstance(block, Section) else ()
        found += [block] if isinstance(block, kind) else []
    return found
