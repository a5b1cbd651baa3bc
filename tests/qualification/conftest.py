import pytest

from sapengine.qualification import qualify


@pytest.fixture(scope="session")
def qualified():
    return qualify()
