import pytest

from tests.audit.trial import write_trial


@pytest.fixture
def trial(tmp_path):
    return write_trial(tmp_path / "study")
