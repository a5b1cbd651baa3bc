import pytest

from sapengine import qualification
from sapengine.qualification.installation import environment, installation

# The SHA-256 of "abc", from FIPS 180, in hexadecimal and as a RECORD writes it.
ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
RECORDED = "sha256=ungWv48Bz-pBQUDeXa4iI7ADYaOWF3qctBD_YfIAFa0"


@pytest.fixture
def package(tmp_path):
    for name in ("sapengine/a.py", "sapengine/b/c.toml", "sapengine/__pycache__/a.pyc"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("abc")
    (tmp_path / "sapengine-1.dist-info").mkdir()
    rows = [f"{name},{RECORDED},3" for name in ("sapengine/a.py", "sapengine/b/c.toml", "../../bin/sapengine")]
    (tmp_path / "sapengine-1.dist-info/RECORD").write_text("\n".join([*rows, "sapengine/__pycache__/a.pyc,,"]))
    return tmp_path / "sapengine"


def test_files_as_installed_match(package):
    found = installation(package)
    assert (found.has_record, found.passed) == (True, True)
    assert [(file.path, file.sha256, file.status) for file in found.files] == [
        ("sapengine/a.py", ABC, "matches"),
        ("sapengine/b/c.toml", ABC, "matches"),
    ]


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (lambda package: (package / "a.py").write_text("abd"), "differs"),
        (lambda package: (package / "a.py").unlink(), "missing"),
        (lambda package: (package / "new.py").touch(), "unlisted"),
    ],
)
def test_a_change_is_found(package, change, status):
    before = installation(package)
    change(package)
    after = installation(package)
    assert [file.status for file in after.files if not file.passed] == [status]
    assert not after.passed
    assert after.sha256 != before.sha256


def test_a_changed_file_fails_the_qualification(package, monkeypatch, tmp_path):
    monkeypatch.setattr(qualification, "installation", lambda: installation(package))
    monkeypatch.setattr(qualification, "trace", lambda _: ())
    assert qualification.qualify(tmp_path).passed
    (package / "a.py").write_text("abd")
    assert not qualification.qualify(tmp_path).passed


def test_without_a_record_nothing_is_said_to_match(package):
    (package.parent / "sapengine-1.dist-info/RECORD").write_text("_sapengine.pth,,")
    found = installation(package)
    assert not found.has_record
    assert {file.status for file in found.files} == {"unchecked"}


def test_the_environment_names_the_numerical_libraries():
    import scipy

    dependencies = environment().dependencies
    assert dependencies["scipy"] == scipy.__version__
    assert "pytest" not in dependencies
