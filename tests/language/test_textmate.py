import json
import re

import pytest

from sapengine.language.grammar import RESERVED
from sapengine.resources import GRAMMAR
from tests.language import words
from tests.plan.plans import EXAMPLES

TEXTMATE = json.loads((GRAMMAR / "sap.tmLanguage.json").read_text(encoding="utf-8"))
RULES = {name: TEXTMATE["repository"][name] for name in (item["include"][1:] for item in TEXTMATE["patterns"])}


def listed(rule):
    return set(re.search(r"\\b\((.*?)\)\\b", RULES[rule]["match"])[1].split("|"))


def colours(text):
    """As an editor does it: at each place, the first rule that matches."""
    patterns = {
        name: re.compile(rule.get("match") or rf"{rule['begin']}[\s\S]*?{rule['end']}", re.M)
        for name, rule in RULES.items()
    }
    at = 0
    while at < len(text):
        name, found = next(((n, m) for n, p in patterns.items() if (m := p.match(text, at))), (None, None))
        if found or not text[at].isspace():
            yield name, found[0].strip() if found else text[at]
        at = found.end() if found else at + 1


def test_its_words_are_those_of_the_language():
    assert listed("word-operator") | listed("constant") == set(RESERVED)
    assert listed("block") == words.BLOCKS
    assert listed("key") == words.KEYS | words.OPTIONS
    assert listed("call") == words.CALLS
    assert listed("choice") == words.CHOICES - words.CALLS


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_character_of_a_plan_has_a_rule(path):
    assert [text for rule, text in colours(path.read_text(encoding="utf-8")) if rule is None] == []


def test_a_word_is_coloured_by_its_place():
    assert list(colours('Data data { data = H1; where = arm == "#" # and\n')) == [
        ("block", "Data data"),
        ("punctuation", "{"),
        ("key", "data"),
        ("operator", "="),
        ("name", "H1"),
        ("punctuation", ";"),
        ("key", "where"),
        ("operator", "="),
        ("name", "arm"),
        ("operator", "=="),
        ("text", '"#"'),
        ("line-comment", "# and"),
    ]
