"""The examples in plans/ give the published figures that their comments quote."""

import runpy
import sys

import pytest

import sapengine
from sapengine.resources import PLANS


@pytest.mark.parametrize(
    ("plan", "name", "field", "published"),
    [
        ("cotter", "deaths", "p_value", 0.042785),
        ("a_to_z", "bleeding", "p_value", 0.039324),
        ("lymphoma", "response", "p_value", 0.039252),
        ("gatekeeping", "H4", "adjusted_p_value", 0.04),
        ("fallback", "H2", "adjusted_p_value", 0.03),
    ],
)
def test_published_figures(plan, name, field, published):
    result = sapengine.run(PLANS / f"{plan}.sap").hypotheses[name]
    assert getattr(result, field) == pytest.approx(published, abs=1e-6)


def test_the_seeded_script_makes_the_phase_3_data(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["make_data.py", str(tmp_path / "phase3")])
    runpy.run_path(str(PLANS / "phase3" / "make_data.py"), run_name="__main__")
    assert sapengine.run(PLANS / "phase3.sap", data=tmp_path) == sapengine.run(PLANS / "phase3.sap")
