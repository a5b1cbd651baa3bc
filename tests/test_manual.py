"""The manual is true: its tutorial runs, its schemas fit, its links lead somewhere, and it lists every code."""

import json
import re
import shlex
from pathlib import Path

import jsonschema
import pytest

import sapengine
from sapengine.audit.lock import history
from sapengine.audit.verify import verify
from sapengine.cli import main
from sapengine.qualification import qualify
from sapengine.resources import PACKAGE, PLANS
from tests import schemas
from tests.audit.plans import STORED

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def fences(page):
    return re.findall(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.S | re.M)


def test_the_tutorial_runs_and_prints_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    printed = ""
    for language, file, text in fences("docs/tutorial.md"):
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "sh":
            assert [main(shlex.split(line)[1:]) for line in text.splitlines()] == [0] * text.count("\n")
            printed = capsys.readouterr().out
        else:
            assert text in printed
    results = json.loads(Path("final/results.json").read_text("utf-8"))
    assert (results["plan"]["status"], results["hypotheses"]["cure"]["decision"]) == ("locked", "rejected")


def test_the_readmes_plan_is_part_of_the_phase_3_example(tmp_path):
    (text,) = [text for language, _, text in fences("README.md") if language == "sap"]
    (tmp_path / "plan.sap").write_text(text, encoding="utf-8")
    part, whole = sapengine.run(tmp_path / "plan.sap", data=PLANS), sapengine.run(PLANS / "phase3.sap")
    assert part.hypotheses["OS"].p_value == whole.hypotheses["OS"].p_value


def fields(schema):
    models = {"": schema, **schema["$defs"]}
    return {name: sorted(model["properties"]) for name, model in models.items() if "properties" in model}


@pytest.mark.parametrize(
    ("name", "results"),
    [
        (
            "run",
            lambda: [sapengine.run(PLANS / f"{plan}.sap") for plan in ("cotter", "phase3", "futility", "fallback")],
        ),
        (
            "design",
            lambda: [sapengine.design(PLANS / f"{plan}.sap", compare_looks=True) for plan in ("cotter", "phase3")],
        ),
        ("history", lambda: [history(sapengine.load(STORED / "format_1" / "trial.sap"))]),
        ("verify", lambda: [verify(STORED / "format_1" / "run")]),
        ("qualify", lambda: [qualify()]),
        ("diff", lambda: [sapengine.diff(PLANS / "sclerosis_shared.sap", PLANS / "sclerosis_by_dose.sap")]),
    ],
)
def test_the_published_schemas_fit_the_results(name, results):
    published = json.loads((schemas.FOLDER / f"{name}.json").read_text("utf-8"))
    assert fields(published) == fields(schemas.schema(name))
    for result in results():
        dumped = result.model_dump(mode="json")
        jsonschema.validate(dumped, published)
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(dumped | {"format": "1"}, published)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)(?:#([^)]+))?\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


def codes_in_source():
    makers = re.compile(r"\b(?:error|warning|refusal|fault)\(\s*\"([a-z-]+)\",")
    return {code for path in PACKAGE.rglob("*.py") for code in makers.findall(path.read_text("utf-8"))}


def test_every_diagnostic_code_is_listed():
    cells = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/diagnostics.md").read_text("utf-8"), re.M)
    listed = set(re.findall("`(.+?)`", " ".join(cells)))
    source = "".join(path.read_text("utf-8") for path in PACKAGE.rglob("*.py"))
    assert codes_in_source() - listed == set()
    assert {code for code in listed if f'"{code}"' not in source} == set()
