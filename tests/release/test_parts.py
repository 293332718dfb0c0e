"""What can be said of the runtimes without building them. check_runtimes.py looks at the built ones."""

import re
import tomllib
from pathlib import Path

import pysolvers
import pytest
from packaging.requirements import Requirement

import sammy_fide
from release import downloads, solvers
from release.parts import PARTS
from release.targets import TARGETS
from sammy_fide.solver.sat.engine import KISSAT
from tests.external import ROOT
from tests.release.contents import LINGELING, is_binary

PINNED = dict(part.package.split("==") for part in PARTS if part.package) | {"python-sat": solvers.VERSION}


def test_the_runtimes_pin_every_dependency_to_a_version_that_sammy_accepts():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for needed in map(Requirement, project["dependencies"]):
        assert needed.specifier.contains(PINNED[needed.name], prereleases=True)


def test_every_pinned_package_has_a_checksum():
    checksums = downloads.CHECKSUMS.read_text(encoding="utf-8")
    assert [name for name in PINNED if f"  {name.replace('-', '_')}-{PINNED[name]}" not in checksums] == []


def test_a_download_with_other_content_is_refused(tmp_path):
    forged = tmp_path / downloads.CHECKSUMS.read_text(encoding="utf-8").split()[1]
    forged.write_bytes(b"other content")
    with pytest.raises(SystemExit, match="is not pinned"):
        downloads.check(forged)


def test_the_runtimes_hold_the_solvers_that_sammy_calls():
    sources = " ".join(file.read_text(encoding="utf-8") for file in Path(sammy_fide.__file__).parent.rglob("*.py"))
    classes = " ".join(re.findall(r"from pysat\.solvers import ([\w, ]+)", sources)).replace(",", " ").lower().split()
    called = set(classes) - {"solver"} | set(re.findall(r'"((?:cadical|kissat|minisat|glucose)\d+)"', sources))
    for target in TARGETS.values():
        assert set(solvers.included(target)) == called - ({KISSAT} if target.windows else set())


@pytest.mark.skipif(not hasattr(pysolvers, "lingeling_new"), reason="this python-sat was built without Lingeling")
def test_the_search_for_lingeling_finds_it_in_the_published_python_sat():
    content = Path(pysolvers.__file__).read_bytes()
    assert is_binary(content)
    assert LINGELING.search(content)


def test_the_source_needs_only_the_part_of_python_sat_that_runtimes_have():
    sources = (file.read_text("utf-8") for file in (ROOT / "sammy_fide").rglob("*.py"))
    assert {name for text in sources for name in re.findall(r"(?:from|import) (pysat[\w.]*)", text)} == {
        "pysat.solvers"
    }
