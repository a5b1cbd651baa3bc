import pytest

from sapengine.diagnostics import InputError
from sapengine.reports.document import Reference, Span, code, subscript
from sapengine.reports.templates import Templates
from sapengine.reports.wording import Wording
from sapengine.resources import TEMPLATES


@pytest.fixture
def house(tmp_path):
    def wording(source):
        (tmp_path / "wording").mkdir()
        (tmp_path / "wording" / "layout.j2").write_text(source, encoding="utf-8")
        return Wording("layout", Templates(tmp_path))

    return wording


def test_a_house_style_changes_one_phrase_and_keeps_the_rest(house):
    words = house("{# Ours. #}\n{% block date %}{{ super() }} {{ words('of') }} signing{% endblock %}")
    assert (words("date"), words("contents")) == ("Date of signing", "Contents")


def test_white_space_is_folded_and_no_words_are_joined(house):
    words = house("{% block date %}\n  {% if n %}one{% endif %}\ntwo\n\n   three\u00a0four.\n{% endblock %}")
    assert words("date", n=1) == "one two three\u00a0four."


def test_values_are_never_markup(house):
    value = "{{ 7*7 }} {% raw %} <b> \ue0001( *x*"
    words = house("{% block date %}{{ value }}{% endblock %}")
    assert words("date", value=value) == words.text("date", value=value) == value


def test_styles_and_references_pass_through_a_phrase(house):
    words = house("{% block date %}{{ emphasis('p') }} of {{ name }} in {{ places | listing | lower }}{% endblock %}")
    values = {"name": ["H", subscript(code("1"))], "places": [Reference("Ké y"), "Notes"]}
    assert words.text("date", **values) == [
        Span("emphasis", ["p"]),
        " of H",
        Span("subscript", [Span("code", ["1"])]),
        " in ",
        Reference("Ké y"),
        " and notes",
    ]
    assert words("date", name=values["name"], places=["a", "b", "c"]) == "p of H1 in a, b and c"


@pytest.mark.parametrize(
    ("source", "code", "line", "said"),
    [
        ("\n{% block dat %}x{% endblock %}", "phrase-unknown", 2, 'did you mean "date"?'),
        ("{% block date %}x{% endblock %}\nstray", "template-error", 2, "not a whole phrase"),
        ("{% block date %}x\n{% block of %}y{% endblock %}", "template-error", 1, "not a whole phrase"),
        ("{% block of %}x{% endblock %}\n{% block of %}y{% endblock %}", "template-error", 2, "twice"),
        ("\n{% block of %}\n{{ 1 + }}{% endblock %}", "template-error", 3, "cannot be used"),
        ("\n\n{% block date %}\n{{ absent }}{% endblock %}", "template-error", 4, "absent"),
        ("{% block date %}{{ words.__globals__ }}{% endblock %}", "template-error", 1, "reach beyond"),
        ("{% block date %}{{ arms.append(1) }}{% endblock %}", "template-error", 1, "not change"),
        ("{% block date %}{{ words('date') }}{% endblock %}", "template-error", 1, "without end"),
    ],
)
def test_a_fault_is_reported_at_its_line(house, source, code, line, said):
    with pytest.raises(InputError) as raised:
        house(source)("date", arms=[])
    (found,) = raised.value.diagnostics
    assert (found.code, found.line) == (code, line)
    assert found.file.endswith("layout.j2")
    assert said in str(found)


@pytest.mark.parametrize("path", sorted(TEMPLATES.glob("wording/*.j2")), ids=lambda path: path.stem)
def test_every_built_in_phrase_is_found_as_jinja_itself_reads_the_file(path):
    templates = Templates()
    words = Wording(path.stem, templates)
    phrases = templates.environment.get_template(f"wording/{path.name}").blocks
    assert phrases
    assert all(phrase in words for phrase in phrases)
