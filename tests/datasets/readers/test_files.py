from pathlib import Path

import pytest

from tests.datasets.readers.reading import read, refused


def test_a_missing_file_points_to_its_namesakes(tmp_path):
    (tmp_path / "ADSL.xpt").touch()
    fault = refused(read, tmp_path / "adsl.csv")
    assert (fault.code, fault.hint) == ("missing-file", 'its folder has "ADSL.xpt"')
    assert refused(read, tmp_path / "nowhere" / "a.csv").code == "missing-file"


def test_a_folder_is_refused(tmp_path):
    assert "a folder" in refused(read, tmp_path).message


def test_an_unreadable_file_is_refused_without_its_path(tmp_path, monkeypatch):
    def deny(path):
        raise PermissionError(13, "Permission denied", str(path))

    monkeypatch.setattr(Path, "read_bytes", deny)
    assert refused(read, tmp_path / "a.csv", "id\n1\n").message == "a.csv cannot be read: permission denied"


def test_an_unknown_extension_lists_the_known_ones(tmp_path):
    assert ".xpt" in refused(read, tmp_path / "a.rds", "x").hint


def test_a_file_over_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("sapengine.datasets.readers.LARGEST_FILE", 4)
    assert refused(read, tmp_path / "a.csv", "id\n1\n").code == "file-too-large"


@pytest.mark.parametrize("extension", ["xpt", "sas7bdat", "xlsx", "json"])
def test_empty_and_misnamed_files_are_refused(tmp_path, extension):
    assert refused(read, tmp_path / f"a.{extension}", "").code == "empty-file"
    assert refused(read, tmp_path / f"a.{extension}", "1,2\n").code == "wrong-format"
