"""A document with every kind of block, and ways to read the three formats back."""

import hashlib
import io
import unicodedata
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import pypdf

from sapengine.reports import document as d

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
HASH = hashlib.sha256(b"plan").hexdigest()
PLAN = """# A trial in cardiogenic shock
study shock {
\ttitle = "Early revascularisation against medical therapy in cardiogenic shock complicating myocardial \
infarction: a randomised trial"

  alpha = 0.025
}
"""


def picture(label="α = 0.025", width=3.1):
    """Drawn the way matplotlib writes SVG: a style sheet for `*`, and ids that every drawing shares."""
    svg = f"""<?xml version="1.0" encoding="utf-8" standalone="no"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 {72 * width} 72">
<defs><style type="text/css">*{{stroke-linejoin: round}}</style><circle id="m1" r="24" fill="#ddd" stroke="#000"/>
<clipPath id="p1"><rect width="500" height="72"/></clipPath></defs>
<g id="figure_1" clip-path="url(#p1)"><use xlink:href="#m1" x="36" y="36"/>
<text x="72" y="40" style="font: 9px 'DejaVu Sans'">{label}</text></g></svg>"""
    return d.Picture(svg, width, 1)


def sample(**changes):
    hypothesis = ["H", d.subscript("1")]
    results = d.Table(
        "Decisions on the hypotheses",
        ["Hypothesis", "Endpoint", "Difference, percentage points (95% CI)", [d.emphasis("p"), "-value"], "Decision"],
        [
            ["Primary family"],
            [hypothesis, "Death by day 30", "−9.3 (−17.5 to −1.1)", "0.0131", "Rejected"],
            [["H", d.subscript("2")], "Stroke", "0.4 (−2.0 to 2.9)", "0.6210", "Not rejected"],
        ],
        align="llrrl",
        notes=["CI: confidence interval, by Miettinen and Nurminen’s method. Tests are one-sided at α = 0.025."],
        emphasised=[1],
        key="decisions",
    )
    looks = [[str(look), f"{look / 70:.3f}", f"{2.5 + 1 / look:.4f}", "Continue"] for look in range(1, 71)]
    names = [f"H{number}" for number in range(1, 25)]
    analysis = [
        d.Paragraph(["The χ² test of Côté and Ødegård (", d.code("chisq"), ") is in ", d.Reference("decisions"), "."]),
        d.Callout("note", "Two subjects withdrew consent and are left out."),
        d.Figure("The graph, before and after", [picture(), picture("β ≥ 0.1")], alt="Two nodes", key="graph"),
        d.Section("Sensitivity", [d.List(["Fisher’s exact test", "Barnard’s test"]), d.List(["One", "Two"], True)]),
        d.Table("Shell", ["Arm", ["Drug", d.LINE_BREAK, "(N = xx)"]], [["Died", d.muted("xx (xx.x%)")], ["Alive", ""]]),
    ]
    provenance = [
        d.Table("Inputs", ["File", "SHA-256"], [["data/adsl.xpt", d.code(HASH)]], align="ll"),
        d.Listing(PLAN, emphasised=[5]),
        d.PageBreak(),
        d.Signatures([("Trial statistician", "Zoë Example"), ("Sponsor’s medical officer", "")]),
    ]
    fields = {
        "title": "Statistical report",
        "subtitle": "Early revascularisation in cardiogenic shock",
        "study": "SHOCK-2",
        "plan_version": "1.2",
        "fingerprint": HASH,
        "status": "LOCKED",
        "marking": "CLOSED",
        "summary": [
            d.Callout("finding", [hypothesis, " is rejected; see ", d.Reference("death"), "."], "One of two rejected"),
            results,
            d.Facts([("Plan followed", "Yes"), ("Look", ["Second of three ", d.muted("(default)")])]),
            d.Callout("warning", ["The data hold more subjects than planned (", d.Reference("graph"), ")."]),
        ],
        "body": [
            d.Section("Hypotheses", [d.Section([hypothesis, ": death by day 30"], analysis, key="death")]),
            d.Section(
                "Monitoring",
                [
                    d.Table("Boundaries", ["Look", "Information", "Boundary", "Action"], looks, notes=["A note."]),
                    d.Table("Transitions", ["From", *names], [[name, *["0.0435"] * 24] for name in names[:3]]),
                ],
            ),
            d.Section("Provenance", provenance),
        ],
    }
    return d.Document(**fields | changes)


class Page(HTMLParser):
    """The elements of an HTML file and the text of its body."""

    def __init__(self, content):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(content.decode())

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        if ("body", {}) in self.elements:
            self.text += data


def word_part(content, name="document"):
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        return ElementTree.fromstring(package.read(f"word/{name}.xml"))


def word_text(element):
    return "\n".join("".join(text.text or "" for text in p.iter(f"{W}t")) for p in element.iter(f"{W}p"))


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def text_of(content, format):
    """What a reader sees, without white space, since the formats break lines in different places."""
    if format == "pdf":
        return squeezed("".join(pdf_pages(content)))
    return squeezed(Page(content).text if format == "html" else word_text(word_part(content)))


def squeezed(text):
    return "".join(unicodedata.normalize("NFKC", text).split())
