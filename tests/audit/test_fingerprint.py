import hashlib
import re
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sapengine.audit.fingerprint import fingerprint
from sapengine.plan.model import FIELDS
from tests.audit.plans import (
    BASE,
    EDITORIAL,
    EVERY_FORM,
    EVERY_SETTING,
    RESPELT,
    SPARE,
    STATISTICAL,
    STATISTICAL_FORMS,
    STORED,
    edited,
    plan,
    renamed,
)

SMALL = """sap 1
study S { alpha = 0.05 }
data d { file = "d.csv"; arm = ARM }
endpoint e { outcome = binary(DIED == "Y") }
hypothesis H { endpoint = e; compare = "A" vs "B"; test = fisher; alternative = two_sided }
"""


def of(text, *edits):
    return fingerprint(plan(edited(text, *edits)))


def test_it_is_the_hash_of_the_form_that_the_manual_gives():
    form = (
        '{"graph":{"weights":{"h":"1"}},"hypotheses":{"h":{"alternative":"two_sided",'
        '"compare":[["text","A"],["text","B"]],"confidence":"19/20","endpoint":{"data":{"arm":"arm"},'
        '"outcome":["binary",{"condition":["==",["column","died"],["text","Y"]]}]},'
        '"estimate":["risk_difference",{"interval":"miettinen_nurminen"}],"test":["fisher",{}],'
        '"tested_at":"final"}},"sap":"1","study":{"alpha":"1/20"}}'
    )
    assert of(SMALL) == hashlib.sha256(form.encode()).hexdigest()


@pytest.mark.parametrize(
    ("text", "pinned"),
    [
        (BASE, "d89f135e9b87487c18fbe1352e0d584e9641e6a8d05d48484d99cb005c84703d"),
        (EVERY_SETTING, "44129b89527e64b5476d9f3424ef7bc345d3602d4782e67b80551fbb936eaa1c"),
        (EVERY_FORM, "0187cde7f398209b4ba171bef57dfde68c54e6d52469b36530f7a4c6e4689ff0"),
    ],
    ids=["base", "every_setting", "every_form"],
)
def test_the_fingerprints_of_stored_plans_never_change(text, pinned):
    """Locks hold these. If this fails, mend the code: a new value would make every locked plan deviate."""
    assert of(text) == pinned


def test_each_setting_of_the_language_has_an_edit():
    """A new setting must be put in the canonical form and in STATISTICAL, or else in EDITORIAL."""
    paths = [path.split(".") for path in (*STATISTICAL, *STATISTICAL_FORMS, *EDITORIAL)]
    covered = {(path[0], path[-1]) for path in paths}
    settings = {(model.KEYWORD, key) for model in FIELDS for key in model.kinds()}
    assert {key for _, key in settings - covered} == {"label", "description"}  # Edited in one kind of block.


def test_each_statistical_setting_moves_it_to_a_value_of_its_own():
    marks = [of(EVERY_SETTING + SPARE, edit) for edit in STATISTICAL.values()]
    marks += [of(EVERY_FORM, edit) for edit in STATISTICAL_FORMS.values()]
    by_path = dict(zip([*STATISTICAL, *STATISTICAL_FORMS], marks, strict=True))
    assert by_path.pop("data.subjects.look") == by_path["data.subjects.file"]  # Both make the data differ by look.
    assert not {path for path, mark in by_path.items() if mark in (of(EVERY_SETTING), of(EVERY_FORM))}
    assert len(set(by_path.values())) == len(by_path)


@pytest.mark.parametrize("edit", [*EDITORIAL.values(), *RESPELT], ids=lambda edit: edit[0][:30])
def test_prose_places_and_spellings_leave_it(edit):
    assert of(EVERY_SETTING, edit) == of(EVERY_SETTING)


@settings(max_examples=20)
@given(st.randoms(use_true_random=False))
def test_the_order_of_blocks_and_keys_leaves_it(random):
    header, *blocks = re.split(r"\n(?=\w+ \w+ +\{)", BASE.partition("#>")[0])
    for index, block in enumerate(blocks):
        first, *rest = block.strip().split("\n")
        blocks[index] = "\n".join([first, *random.sample(rest[:-1], len(rest[:-1])), *rest[-1:]])
    random.shuffle(blocks)
    assert of("\r\n".join([header, *blocks])) == of(BASE)


@pytest.mark.parametrize("name", ["Everything", "subjects", "treated", "death", "spending", "secondary", "strategy"])
def test_a_name_that_only_joins_blocks_does_not_count(name):
    assert of(renamed(EVERY_SETTING, name, "other")) == of(EVERY_SETTING)


@pytest.mark.parametrize("name", ["Survival", "interim", "both", "twin"])
def test_a_name_that_keys_results_or_chooses_data_counts_but_not_its_case(name):
    assert of(renamed(EVERY_SETTING, name, "other")) != of(EVERY_SETTING)
    assert of(renamed(EVERY_SETTING, name, name.upper())) == of(EVERY_SETTING)


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("A and (B and C)", "(C and A) and B", True),
        ("A and (B or C)", "(A and B) or C", False),
        ("X * 1/40 > 1", "1 < 0.025 * X", True),
        ("(X + Y) + 1 + 2 > 0", "3 + (Y + X) > 0", True),
        ("X - (Y - Z) > 0", "X - Y - Z > 0", False),
        ("X / Y > 1", "Y / X > 1", False),
        ("X < Y", "Y < X", False),
        ("X == 1", 'X == "1"', False),
        ("X == Y", 'X == "y"', False),
        ("X in [1]", "X not in [1]", False),
        ("X is missing", "X is not missing", False),
    ],
)
def test_conditions(first, second, same):
    assert (of(SMALL, ('DIED == "Y"', first)) == of(SMALL, ('DIED == "Y"', second))) == same


def test_a_procedure_or_family_is_its_graph_written_out():
    by_hand = "weights = [OS = 4/5, ORR = 1/5] OS -> ORR = 1 ORR -> OS = 1"
    assert of(BASE, (by_hand, "procedure = holm(ORR = 1/5, OS = 4/5)")) == of(BASE)
    assert of(EVERY_SETTING) == of(
        EVERY_SETTING,
        ("family secondary { procedure = holm(Response, Model) }", ""),
        ("secondary = 1/5", "Response = 1/10, Model = 1/10"),
        ("Survival -> secondary = 1", "Survival -> Response = 1/2; Survival -> Model = 1/2"),
        ("secondary -> Survival = 1", "Response -> Model = 1 - eps; Model -> Response = 1 - eps\nMORE"),
        ("MORE", "Response -> Survival = eps; Model -> Survival = eps"),
    )


def test_other_equivalents():
    assert of(SMALL + "graph G { weights = [H = 1] }") == of(SMALL) != of(SMALL + "graph G { weights = [H = 1/2] }")
    assert of(SMALL, ('file = "d.csv"', 'datalines = """ARM,DIED\nA,Y"""')) == of(SMALL)
    assert of(EVERY_FORM, ("looks = 2", "looks = [1, 2]")) == of(EVERY_FORM)
    assert of(EVERY_FORM, ('"{look}.csv"', '"all.csv"; look = CUT')) == of(EVERY_FORM)
    groups = "[parametric(D, C, correlation = [C = [1, 0.5], D = [0.5, 1]]), simes(B, A)]"
    assert of(EVERY_FORM, ("[simes(A, B), parametric(C, D, correlation = 0.5)]", groups)) == of(EVERY_FORM)
    assert of(EVERY_SETTING, ("margin = 1.1", "margin = 1")) == of(EVERY_SETTING, ("margin = 1.1", ""))


def test_it_needs_no_numpy():
    code = (
        "import sys, sapengine; from sapengine.audit.lock import identity;"
        "identity(sapengine.load(sys.argv[1])); assert 'numpy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code, STORED / "base.sap"], check=False).returncode == 0
