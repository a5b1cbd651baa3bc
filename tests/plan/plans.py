"""Plans written in the tests themselves."""

from pathlib import Path

import pytest

from sapengine import InputError
from sapengine.language.source import Source
from sapengine.plan.loading import from_source

EXAMPLES = sorted((Path(__file__).parent / "examples").glob("*.sap"))
EVERY_KEY = next(path for path in EXAMPLES if path.stem == "every_key").read_text(encoding="utf-8")

STUDY = "sap 1\nstudy S { alpha = 0.025 }\n"
DATA = 'data d { file = "d.csv"; arm = ARM }\n'


def reported(name="H", more=""):
    return f"hypothesis {name} {{ test = reported(d); alternative = greater; {more} }}\n"


SMALL = STUDY + DATA + reported()


def source(text):
    return Source.from_bytes(text if isinstance(text, bytes) else text.encode(), "plan.sap")


def read(text):
    return from_source(source(text))


def meaning(text):
    return read(text).model_dump(mode="json", exclude={"diagnostics"})


def errors(text):
    with pytest.raises(InputError) as caught:
        read(text)
    return [found for found in caught.value.diagnostics if found.severity == "error"]


def selecting(condition):
    return STUDY + DATA + reported(more="population = p") + f"population p {{ where = {condition} }}\n"


def condition(text):
    return read(selecting(text)).populations["p"].where
