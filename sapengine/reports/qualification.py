"""The qualification report: the outcome, then the environment, each method's cases, each case, and the files."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import PurePosixPath

from sapengine.reports import numbers
from sapengine.reports.document import (
    Block,
    Callout,
    Document,
    Facts,
    Listing,
    Paragraph,
    Reference,
    Section,
    Signatures,
    Table,
    Text,
    code,
    on_lines,
    strong,
)
from sapengine.reports.formats import Style
from sapengine.reports.wording import Wording
from sapengine.results.qualification import (
    CaseResult,
    Installation,
    InstalledFile,
    MethodResult,
    QualificationResult,
    Value,
)


def qualification_report(result: QualificationResult, style: Style) -> Document:
    words, when = style.wording("qualification"), result.performed_at.replace("T", " ").replace("Z", " UTC")
    methods = _methods(result.methods, words, "methods_caption")
    cases = [_case(case, words) for case in result.cases]
    return Document(
        title=words("title", version=result.environment.sapengine),
        subtitle=words("subtitle", when=when),
        status=words("status", passed=result.passed),
        summary=_summary(result, words),
        body=[
            *([] if result.passed else [Section(words("failures"), list(_failures(result, words)), key="failures")]),
            _environment(result, words),
            Section(words("methods"), [Paragraph(words.text("methods_text")), methods], key="methods"),
            Section(words("cases"), [Paragraph(words.text("cases_text")), *cases]),
            _installation(result.installation, words),
        ],
    )


def _summary(result: QualificationResult, words: Wording) -> list[Block]:
    def tally(phrase: str, passed: Sequence[bool], **more: int) -> Text:
        return words.text(phrase, good=numbers.count(sum(passed)), total=numbers.count(len(passed)), **more)

    outcomes, installed = [method.outcome for method in result.methods], result.installation
    files = tally(
        "files_tally" if installed.has_record else "no_record", [f.status == "matches" for f in installed.files]
    )
    methods = tally("methods_tally", [outcome == "passed" for outcome in outcomes], uncovered=outcomes.count("no_case"))
    if result.passed:
        verdict = words.text("passed", methods=Reference("methods"))
    else:
        verdict = words.text("failed", section=Reference("failures"))
    return [
        Callout("finding" if result.passed else "warning", verdict, words("verdict_title", passed=result.passed)),
        Facts(
            [
                (words("cases_fact"), tally("tally", [case.passed for case in result.cases])),
                (words("values_fact"), tally("tally", [comparison.passed for comparison in result.comparisons])),
                (words("methods_fact"), methods),
                (words("files_fact"), files),
                (words("platform"), f"{result.environment.python}, {result.environment.platform}"),
            ]
        ),
        Paragraph(words.text("scope")),
        Signatures([(words("performed_by"), ""), (words("reviewed_by"), "")]),
    ]


def _failures(result: QualificationResult, words: Wording) -> Iterator[Block]:
    def cause(case: CaseResult) -> Text:
        wrong = [not comparison.passed for check in case.checks for comparison in check.comparisons]
        table = Reference(f"case {case.name}")
        return on_lines(case.errors) or words.text("failed_values", count=sum(wrong), total=len(wrong), table=table)

    if cases := [[code(case.name), cause(case)] for case in result.cases if not case.passed]:
        yield Table(words("failed_cases"), [words("case"), words("cause")], cases, align="ll")
    if methods := [method for method in result.methods if method.outcome != "passed"]:
        yield _methods(methods, words, "failed_methods")
    if files := [[f.path, words.text(f"file_{f.status}")] for f in result.installation.files if not f.passed]:
        yield Table(words("failed_files"), [words("file"), words("record")], files, align="ll")


def _environment(result: QualificationResult, words: Wording) -> Section:
    found = result.environment
    rows = [
        ["sapengine", found.sapengine],
        ["Python", found.python],
        [words("platform"), found.platform],
        *([name, version or words("not_installed")] for name, version in found.dependencies.items()),
    ]
    header, notes = [words("component"), words("version")], [words.text("environment_note")]
    return Section(words("environment"), [Table(words("environment_caption"), header, rows, align="ll", notes=notes)])


def _methods(methods: Sequence[MethodResult], words: Wording, caption: str) -> Table:
    rows: list[list[Text]] = []
    for group, members in groupby(methods, key=lambda method: method.group):
        rows.append([words(f"group_{group}")])
        for method in members:
            cases: list[Text] = [
                [", " if index else "", strong(name) if name in method.failed_cases else name]
                for index, name in enumerate(method.cases)
            ]
            rows.append([method.name, cases, words.text(f"outcome_{method.outcome}")])
    header = [words("method"), words("covered_by"), words("outcome")]
    notes = [words.text("bold_cases")] if any(method.failed_cases for method in methods) else []
    return Table(words(caption), header, rows, align="lll", notes=notes)


def _case(case: CaseResult, words: Wording) -> Table:
    def outcome(passed: bool) -> Text:
        return words.text("outcome_passed" if passed else "outcome_failed")

    rows: list[list[Text]] = []
    notes = [words.text("case_error", error=error) for error in case.errors]
    for position, check in enumerate(case.checks, 1):
        number = position if len(case.checks) > 1 else None
        tolerance = {"size": numbers.exact(check.absolute or check.relative or 0), "kind": check.kind}
        rows.append([words.text("check_heading", number=number, command=check.command, look=check.look, **tolerance)])
        notes.append(words.text("check_note", number=number, source=check.source, reason=check.reason))
        rows += [
            [c.field.removeprefix("hypotheses."), _value(c.expected), _value(c.found), outcome(c.passed)]
            for c in check.comparisons
        ]
    caption = words.text("case_caption", title=case.title, name=case.name, outcome=outcome(case.passed))
    header = [words(column) for column in ("field", "expected", "found", "outcome")]
    return Table(caption, header, rows, align="lrrl", notes=notes, key=f"case {case.name}")


def _value(value: Value) -> Text:
    match value:
        case tuple():
            return on_lines([_value(item) for item in value])
        case str():
            return _hash(value) if len(value) == 64 else value
        case None | bool():
            return "null" if value is None else str(value).lower()
    return f"{value:.11g}".replace("-", "−")


def _hash(digits: str) -> Text:
    return code(on_lines([digits[start : start + 16] for start in range(0, len(digits), 16)]))


def _installation(installed: Installation, words: Wording) -> Section:
    def folder(file: InstalledFile) -> str:
        return f"{PurePosixPath(file.path).parent}/"

    lines = []
    for name, within in groupby(sorted(installed.files, key=folder), key=folder):
        lines += [
            name,
            *(f"  {file.sha256 or words('file_missing')}  {file.path.removeprefix(name)}" for file in within),
        ]
    text = Paragraph(words.text("files_text", has_record=installed.has_record))
    digest = Facts([(words("digest"), code(installed.sha256))])
    return Section(words("files"), [text, digest, Listing("\n".join(lines), numbered=False)])
