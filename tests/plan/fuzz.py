"""Seeded mutations of the example plans. For a long run: python -m tests.plan.fuzz SEED COUNT"""

import json
import random
import re
import sys

from sapengine import InputError
from sapengine.language.formatter import formatted
from sapengine.language.parser import parse
from tests.plan.plans import EXAMPLES, meaning, read, source

TEXTS = [path.read_text(encoding="utf-8") for path in EXAMPLES]
TOKEN = re.compile(r'"""[\s\S]*?"""|"[^"\n]*"|[\d.]+|\w+|\s+|.')
SETTING = re.compile(r"(\w+|\w+ -> \w+) += ([^;\n{}#]+)")
SETTINGS = [found for text in TEXTS for found in SETTING.findall(text)]
PIECES = [
    *sorted({token for text in TEXTS for token in TOKEN.findall(text)}),
    *"\"'`“”‘{}[](),;=#\n\r\t%\\\0\xa0\u200b\u2028\u0301²٣İß😀",
    *['"""', "/*", "*/", "//", "->", "<-", "``", '""', "[]", "()", " not ", " and\n", " vs ", " is ", " in ", "sap 1"],
]
NUMBERS = ["0", "1", "-1", "2", "1/3", "1e400", "1e-400", "-1e99", "1e-99", "1 - 1e-400", "eps", "1/eps", "1000", "0.5"]
COMMENTS = [" # c\n", "/* c */", "\n# c\n", "\n\n/* c\n d */\n", " /* c */ # d\n", "\n", "\n\n"]
LIBRARY_WORDING = re.compile(r"Token\(|\$END|Fraction\(|pydantic|lark|object at|Traceback|LPAR|RBRACE|\bNone\b")


def _replace_one(pattern, text, chance, make):
    found = list(re.finditer(pattern, text))
    if not found:
        return text
    one = chance.choice(found)
    return text[: one.start()] + make(one) + text[one.end() :]


def mutate(text, chance):
    key, value = chance.choice(SETTINGS)
    pattern, make = chance.choice(
        [
            (TOKEN, lambda _: ""),
            (TOKEN, lambda _: chance.choice(PIECES)),
            (TOKEN, lambda found: found[0] + chance.choice(PIECES)),
            (TOKEN, lambda found: found[0] + chance.choice(COMMENTS)),
            (r"[,(\[=]|\band\b", lambda found: found[0] + chance.choice(COMMENTS)),
            (r"\b\d[\d.]*", lambda _: chance.choice(NUMBERS)),
            (r"\w+", lambda found: found[0].swapcase()),
            (r".*\n", lambda found: found[0] * chance.choice([0, 2])),
            (r"[^\n]*\Z|\n\}[\s\S]*", lambda _: ""),
            (SETTING, lambda _: ""),
            (SETTING, lambda found: f"{found[1]} = {value}"),
            (SETTING, lambda found: f"{found[0]}; {key} = {value}"),
            (SETTING, lambda found: f"{found[1]} = " + chance.choice([v for k, v in SETTINGS if k == found[1]] or "1")),
        ]
    )
    return _replace_one(pattern, text, chance, make)


def examine(text):
    """A plan or an InputError, never anything else; and whatever parses is formatted once and for all."""
    try:
        plan = read(text)
        found = plan.diagnostics
        json.dumps(plan.model_dump(mode="json"), allow_nan=False)
    except InputError as mistake:
        plan, found = None, mistake.diagnostics
        assert any(diagnostic.severity == "error" for diagnostic in found)
    for diagnostic in found:
        assert diagnostic.hint, diagnostic
        assert diagnostic.line or diagnostic.code == "not-text", diagnostic
        assert diagnostic.code in str(diagnostic)
        assert not LIBRARY_WORDING.search(diagnostic.message + diagnostic.hint), diagnostic
    try:
        if parse(source(text))[1]:
            return
    except InputError:
        return
    once = formatted(source(text))
    assert formatted(source(once)) == once
    assert plan is None or meaning(once) == meaning(text)


def main(seed, count):
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
        resource.setrlimit(resource.RLIMIT_CPU, (60 + count // 10,) * 2)
    faults = 0
    for number in range(count):
        chance = random.Random(f"{seed} {number}")
        text = chance.choice(TEXTS)
        for _ in range(chance.choice([1, 1, 2, 3, 8])):
            text = mutate(text, chance)
        try:
            examine(text)
        except Exception as fault:
            faults += 1
            print(json.dumps({"number": number, "fault": repr(fault), "plan": text}))
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
