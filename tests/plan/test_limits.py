"""Just under each limit a plan loads; just past it, it is refused by name."""

import os

import pytest

from sapengine import InputError, load
from sapengine.language.formatter import formatted
from tests.plan.plans import DATA, SMALL, STUDY, errors, meaning, read, reported, selecting, source

MEGABYTE = 2**20


def monitored(looks, efficacy):
    study = f'sap 1; study S {{ alpha = 0.05; looks = {looks} }} data d {{ file = "{{look}}.csv" }}'
    return study + f"monitoring m {{ efficacy = {efficacy} }}" + reported(more="monitoring = m")


def graph(count, settings):
    names = [f"H{index}" for index in range(count)]
    return STUDY + DATA + "".join(map(reported, names)) + f"graph G {{ {settings(names)} }}"


def rows(size):
    return STUDY + reported() + f'data d {{ datalines = """{"H,0.5000000000000000000000000001" * (size // 32)}""" }}'


LIMITS = {
    "brackets": (128, lambda n: selecting("(" * n + "A" + ")" * n)),
    "every operator": (128, lambda n: selecting("A or B and not C == (" * n + "A" + ")" * n)),
    "arithmetic": (128, lambda n: selecting("A + B * -(" * n + "A" + ")" * n + " > 0")),
    "not": (256, lambda n: selecting("not " * (n + 1) + "A")),
    "minus": (256, lambda n: selecting("-" * (n + 1) + "A > 0")),
    "exponent": (400, lambda n: selecting(f"A > 1e{n} or A < 1e-{n}")),
    "digits": (1000, lambda n: selecting("A > " + "7" * n)),
    "looks": (1000, lambda n: monitored(n, "pocock")),
    "named looks": (1000, lambda n: monitored([f"L{index}" for index in range(n)], "pocock")),
    "spending looks": (50, lambda n: monitored(n, "kim_demets(3)")),
    "procedure": (100, lambda n: graph(n, lambda names: f"procedure = bonferroni({', '.join(names)})")),
    "weights": (100, lambda n: graph(n, lambda names: f"weights = [{', '.join(f'{h} = 1/{n}' for h in names)}]")),
    "groups": (16, lambda n: graph(n, lambda names: f"procedure = holm({', '.join(names)}); groups = [simes(H0, H1)]")),
}


@pytest.mark.parametrize("name", LIMITS)
def test_at_the_limit_and_past_it(name):
    most, plan = LIMITS[name]
    assert meaning(formatted(source(plan(most)))) == meaning(plan(most))
    for population in read(plan(most)).populations.values():
        again = read(selecting(population.where)).populations["p"].where
        assert (again, hash(again), repr(again)) == (population.where, hash(population.where), repr(population.where))
    found = errors(plan(most + 1))
    assert [(one.code, f"{most:,}" in one.message) for one in found] == [("limit", True)]


def test_the_size_of_a_plan():
    assert len(read(rows(5 * MEGABYTE).encode("utf-16")).data["d"].datalines) == 5 * MEGABYTE
    assert "12 MB" in errors(rows(12 * MEGABYTE))[0].message


def test_a_long_condition_is_not_a_deep_one():
    assert len(read(selecting(" or ".join(["not A"] * 3000))).populations["p"].where.operands) == 3000


@pytest.mark.parametrize("mistake", ["title 1", "colour{} = 1", "A{} -> B = 1"])
def test_reading_stops_after_too_many_errors(mistake):
    found = errors(SMALL.replace("alpha", "".join(mistake.format(n) + "\n" for n in range(600)) + "alpha"))
    assert (len(found), found[-1].code) == (501, "limit")


def test_garbage_gets_one_error():
    assert [found.line for found in errors(STUDY + "@ $ ?\n" * MEGABYTE)] == [3]


def test_a_calculation_cannot_grow_without_end():
    assert errors(selecting("A > " + " * ".join(["1e400"] * 20)))[0].code == "limit"


@pytest.mark.parametrize("nearly", ["1 -", "0 +"])
def test_sums_too_long_to_spell_are_rounded(nearly):
    def settings(names):
        shares = [f"{name} = {nearly} 1/(1e400 + {name[1:]})" for name in names]
        return f"weights = [{', '.join(shares)}]" + "".join(f"; H0 -> {share}" for share in shares[1:])

    try:
        found = read(graph(15, settings)).diagnostics
    except InputError as mistake:
        found = mistake.diagnostics
    assert [len(one.message + one.hint) < 300 for one in found] == [True, True]


def test_what_is_not_a_plan(tmp_path):
    (tmp_path / "binary").write_bytes(bytes(range(256)))
    (tmp_path / "word").write_bytes(b"PK\x03\x04")
    (tmp_path / "empty").touch()
    codes = {"binary": "not-text", "word": "not-text", "empty": "empty-plan", "absent": "missing-file"}
    codes |= {".": "unreadable-file", "nul\0": "unreadable-file", os.devnull: "unreadable-file"}
    for name, code in codes.items():
        with pytest.raises(InputError) as caught:
            load(tmp_path / name)
        assert [(found.code, bool(found.hint)) for found in caught.value.diagnostics] == [(code, True)]
