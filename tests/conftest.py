import pytest

from tests.commands import LAMP, groups_model


@pytest.fixture
def lamp(tmp_path):
    """A model that is solved and proven at once."""
    path = tmp_path / "lamp.uvl"
    path.write_text(LAMP)
    return path


@pytest.fixture
def endless(tmp_path):
    """A model on which a run lasts until its time limit."""
    path = tmp_path / "endless.uvl"
    path.write_text(groups_model())
    return path
