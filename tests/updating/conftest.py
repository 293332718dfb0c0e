import pytest

from tests.updating.support import PLAN, VAN


@pytest.fixture
def van(tmp_path):
    (path := tmp_path / "van.uvl").write_text(VAN)
    return path


@pytest.fixture
def plan(tmp_path):
    (path := tmp_path / "plan.csv").write_text(PLAN)
    return path
