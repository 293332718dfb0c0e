"""`make benchmark` on a folder of our own models, and the page that the benchmarks write to."""

import csv
import importlib
import re
import sys

import pytest

import sammy_fide
from tests.benchmarks import harness, paper, results, sources
from tests.commands import LAMP_MINIMUM, LAMP_PAIRS, posix_only
from tests.external import ROOT
from tests.formats.support import quiet

pytestmark = quiet
BENCHMARKS = sorted(
    file.stem for file in (ROOT / "tests/benchmarks").glob("*.py") if "def main" in file.read_text("utf-8")
)


@pytest.fixture
def instances(lamp, tmp_path, monkeypatch):
    """Of three instances with published figures, one is in the folder and one in a subfolder."""
    (folder := tmp_path / "instances" / "more").mkdir(parents=True)
    sammy_fide.convert(lamp, folder / "lamp.scm.json.xz")
    sammy_fide.convert(lamp, folder.parent / "torch.scm.json")
    figures = {"pairs": LAMP_PAIRS, "first_rows": 8, "rows": LAMP_MINIMUM + 1, "bound": 4, "seconds": None}
    monkeypatch.setattr(paper, "PAPER", {name: dict(figures) for name in ("lamp", "torch", "absent")})
    monkeypatch.setattr(harness, "OUT", tmp_path / "out")
    monkeypatch.setattr(sys, "argv", ["paper", "--seeds", "1"])
    monkeypatch.setenv("INSTANCES", str(folder.parent))
    yield folder.parent
    sources._files.cache_clear()


@posix_only
def test_it_runs_and_checks_what_it_finds_and_then_resumes(instances, tmp_path, monkeypatch, capsys):
    paper.main()
    printed = capsys.readouterr().out
    assert "left out: 1 of 3 (absent)" in printed and "accepts all 2 samples" in printed
    assert "| Sample smaller than the paper's best | 2 |" in printed
    assert re.search(r"\| torch \| 28 \| 5, proven in [\d.]+ s \| \d+ \| 4 to 6 \|", printed)

    monkeypatch.setattr(results, "PAGE", page := tmp_path / "page.md")
    monkeypatch.setattr(results, "FOLDER", tmp_path / "results")
    monkeypatch.setattr(paper, "plot", lambda *_: None)
    monkeypatch.setattr(harness, "SAMMY", tmp_path / "gone")
    page.write_text("above <!-- paper --> old <!-- paper --> below")
    sys.argv.append("--write")
    paper.main()
    assert re.fullmatch(r"above <!-- paper -->\n\n\| Of 2 .*<!-- paper --> below", page.read_text(), re.DOTALL)
    lines = list(csv.DictReader((tmp_path / "results/paper.csv").read_text().splitlines()))
    assert [(line["model"], line["rows"]) for line in lines] == [("lamp", "5"), ("torch", "5")]

    paper.PAPER["lamp"]["bound"] = LAMP_MINIMUM + 1
    with pytest.raises(SystemExit, match="contradicts the published"):
        paper.main()


@posix_only
def test_a_wrong_sample_ends_it(instances):
    run = harness.run_sammy("paper", "lamp", sources.instance("lamp"), 60, 1)
    run.sample.write_text("".join(run.sample.read_text().splitlines(True)[:-1]))
    with pytest.raises(SystemExit, match="ot covered"):
        harness.verify(run)


@pytest.mark.parametrize(("folder", "words"), [("", "Name a folder"), ("nowhere", "not a folder"), (".", "None of")])
def test_it_says_what_is_wrong_with_the_folder(folder, words, instances, tmp_path, monkeypatch):
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir(tmp_path / "empty")
    monkeypatch.setenv("INSTANCES", folder)
    with pytest.raises(SystemExit, match=words):
        paper.main()


def test_a_model_is_found_where_its_collection_has_it(instances, monkeypatch):
    paths = {"linux-21k.xml": sources.PUBLIC_PATHS["linux-21k.xml"] + ".zip", "GPL-AHEAD.xml": "x/GPL-AHEAD/model.xml"}
    for path in paths.values():
        (instances / path).parent.mkdir(parents=True)
        (instances / path).touch()
    monkeypatch.setenv("MODELS", str(instances))
    assert {name: sources.model(name) for name in paths} == {name: instances.resolve() / paths[name] for name in paths}
    assert sources.model("AHEAD.xml") is None


@pytest.mark.parametrize("name", BENCHMARKS)
def test_each_benchmark_is_described_and_has_its_place_on_the_page(name):
    page, source = results.PAGE.read_text("utf-8"), (ROOT / f"tests/benchmarks/{name}.py").read_text("utf-8")
    sections = re.findall(r'publish\(\s*"([\w-]+)"', source)
    assert re.search(rf"^`{name}`[:,]", page, re.MULTILINE)
    assert sections and all(page.count(f"<!-- {section} -->") == 2 for section in sections)
    if name not in ("runtime", "wheel", "windows"):  # these need the tools of a release
        importlib.import_module(f"tests.benchmarks.{name}")
