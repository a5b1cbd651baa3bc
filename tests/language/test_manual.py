"""docs/language.md says what the code does."""

import re
from pathlib import Path

import pytest

from sapengine.catalogue import ESTIMATES, TESTS
from sapengine.language.formatter import formatted
from sapengine.plan.model import FIELDS
from tests.language.words import CALLS
from tests.plan.plans import condition, read, source

MANUAL = (Path(__file__).parents[2] / "docs" / "language.md").read_text(encoding="utf-8")


def section(title):
    return re.search(rf"^#+ {title}\n(.*?)(?=^#+ |\Z)", MANUAL, re.M | re.S)[1]


def rows(title):
    """The cells of the section's first table."""
    table = re.search(r"(^\|.*\n)+", section(title), re.M)[0]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]


def words(cell):
    return re.findall(r"`(\w+)`", cell)


@pytest.mark.parametrize("model", FIELDS)
def test_each_block_lists_its_keys(model):
    listed = {key for row in rows(f"`{model.KEYWORD}`") for key in words(row[0])}
    assert listed == model.kinds().keys() - {"label", "description"}


def test_the_table_of_tests_is_the_catalogue():
    listed = {words(row[0])[0]: (words(row[1]), row[2], words(row[3])) for row in rows("Tests")}
    assert listed == {
        name: (
            list(test.outcomes),
            ", ".join(f"**`{p.name}`**" if p.required else f"`{p.name}`" for p in test.form.parameters if p.named),
            list(test.accepts),
        )
        for name, test in TESTS.items()
    }


def test_the_table_of_estimates_is_the_catalogue():
    listed = {words(row[0])[0]: words(row[1]) for row in rows("Estimates")}
    assert listed == {name: list(measure.intervals) for name, measure in ESTIMATES.items()}


def test_every_call_is_mentioned():
    assert [name for name in CALLS if not re.search(rf"[`\[ ]{name}[`(]", MANUAL)] == []


@pytest.mark.parametrize("example", re.findall(r"```sap\n(.*?)```", MANUAL, re.S), ids=lambda text: text.split()[3])
def test_examples_load_and_are_formatted(example):
    assert read(example).diagnostics == ()
    assert formatted(source(example)).decode() == example


def test_example_conditions_load():
    for row in rows("Conditions"):
        assert condition(row[1].split("`")[1]).columns()
