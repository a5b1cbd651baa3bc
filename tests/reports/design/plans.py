"""Plans of each kind, and ways to read the documents that are made from them."""

from functools import cache

from sapengine import execution, load
from sapengine.audit.lock import amendments, identity
from sapengine.reports import document as d
from sapengine.reports.design import design_report
from sapengine.reports.formats import Style, render
from sapengine.reports.sap import sap_document
from tests.reports.formats.sample import squeezed, text_of

MARKUP = '<script>a()</script> #panic("x") $x^2$ *b* </w:t> {{ 7*7 }}'


def table_plan(settings, *, alpha="0.05", arms='"Drug" vs "Placebo"'):
    return f"""
    study S {{ alpha = {alpha} }}
    data trial {{ file = "trial.csv"; arm = treatment }}
    endpoint cure {{ outcome = counts(cured, patients) }}
    hypothesis H {{ endpoint = cure; compare = {arms}; {settings} }}
    """


def monitored_plan(looks, rule, settings, alpha="0.05"):
    return f"""
    study S {{ alpha = {alpha}; looks = {looks} }}
    data results {{ file = "{{look}}.csv" }}
    monitoring rule {{ {rule} }}
    hypothesis H {{ test = reported(results); monitoring = rule; {settings} }}
    """


def graph_plan(count, graph, settings="", *, study="", more=""):
    hypotheses = "\n".join(
        f"hypothesis H{k} {{ test = reported(results); alternative = greater; {settings} }}"
        for k in range(1, count + 1)
    )
    data = f'data results {{ file = "{"{look}" if "looks" in study else "all"}.csv" }}'
    return f"study S {{ alpha = 0.025; {study} }}\n{data}\n{hypotheses}\ngraph G {{ {graph} }}\n{more}"


# Every place where a plan's author can write free text has MARKUP, and a number to tell it by.
HOSTILE = """
study S { alpha = 0.05; title = '@1'; version = '@2'; sponsor = '@3'; authors = ['@4']; description = '@5' }
data trial { file = "a.csv"; subject = id; arm = `@6`; label = '@7' }
population everyone { label = '@8'; where = site == '@9' }
endpoint cure { outcome = binary(`@10` == 1); label = '@11'; intercurrent_events = '@12' }
hypothesis H {
  label = '@13'; description = '@14'; compare = '@15' vs '@16'
  endpoint = cure; population = everyone; test = fisher; alternative = two_sided
  assume = rates(0.8, 0.2); size = [6, 6]
}
""".replace("@", MARKUP + "@")


def written(folder, text, name="plan.sap"):
    (folder / name).write_text(f"sap 1\n{text}\n", encoding="utf-8")
    return load(folder / name)


@cache
def style():
    return Style()


def report_of(plan, **options):
    result = execution.design(plan, identity(plan, enforce=False), **options)
    return design_report(plan, result, style())


def sap_of(plan):
    return sap_document(plan, execution.design(plan, identity(plan, enforce=False)), amendments(plan), style())


def blocks(document, kind):
    def within(held):
        for block in held:
            yield block
            yield from within(block.blocks) if isinstance(block, d.Section) else ()

    return [block for block in within([*document.summary, *document.body]) if isinstance(block, kind)]


def plain(text):
    if isinstance(text, d.Span):
        return plain(text.text)
    if isinstance(text, d.Reference):
        return ""
    return text if isinstance(text, str) else "".join(map(plain, text))


def columns(document, caption):
    """The one table whose caption has these words, by the heading of each column."""
    (table,) = [table for table in blocks(document, d.Table) if caption in plain(table.caption)]
    return {plain(heading): [plain(row[k]) for row in table.rows] for k, heading in enumerate(table.header)}


class Printed:
    """A document's text in one format, in which a phrase is found however its lines are broken."""

    def __init__(self, document, format="html"):
        self.content = render(document, format, style()).content
        self.text = text_of(self.content, format)

    def __contains__(self, phrase):
        return squeezed(phrase) in self.text

    def __repr__(self):
        return self.text
