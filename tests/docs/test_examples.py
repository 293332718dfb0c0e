"""The manual's commands and Python examples run, in a page's order, and print what the page shows."""

import doctest
import re
import shlex
import shutil

import pytest

from tests.commands import sammy
from tests.external import ROOT

PAGES = ["README.md", "docs/guide.md", "docs/cli.md", "docs/library.md", "docs/batch.md", "docs/contributing.md"]
BLOCK = re.compile(r"^```(console|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)
ON_A_SLOW_MACHINE = re.compile(r"^The first sample took .* longer than the time limit.*\n", re.MULTILINE)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample-models", tmp_path / "sample-models")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run_session(text):
    """In what a command is shown to print, `...` stands for any text."""
    for entry in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, _, shown = entry.partition("\n")
        program, *arguments = shlex.split(command)
        done = sammy(*arguments)
        printed = ON_A_SLOW_MACHINE.sub("", done.stderr + done.stdout).replace("\\", "/")
        assert program in ("sammy", ".venv/bin/sammy") and done.returncode == ("not covered" in shown), (
            f"{command}\n{printed}"
        )
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{command}\n{printed}"


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_run_as_shown(page, clone):
    blocks = BLOCK.findall((ROOT / page).read_text("utf-8"))
    assert blocks
    for language, text in blocks:
        if language == "console":
            run_session(text)
        else:
            exec(text, {"__name__": "__main__"})


def test_the_readme_shows_its_model_whole_and_needs_nothing_on_the_path():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert f"```uvl\n{(ROOT / 'sample-models/kettle.uvl').read_text()}```" in readme
    assert set(re.findall(r"^\$ (\S+)", readme, re.MULTILINE)) == {".venv/bin/sammy"}


def test_the_help_cuts_no_sentence_short_and_its_examples_run(clone):
    overview = sammy("--help").stdout
    commands = re.findall(r"^  (\w+) ", overview.partition("Commands:")[2], re.MULTILINE)
    assert len(commands) >= 5 and "..." not in overview.partition("Commands:")[2]
    for folder in ("models", "."):
        (clone / folder).mkdir(exist_ok=True)
        shutil.copy(clone / "sample-models" / "kettle.uvl", clone / folder / "model.uvl")
    for command in commands:
        examples = re.findall(r"^ +sammy (.*)", sammy(command, "--help").stdout, re.MULTILINE)
        assert examples, command
        for example in examples:
            assert sammy(*shlex.split(example)).returncode == 0, example


def test_no_other_page_has_examples_that_go_unrun():
    pages = [f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md") if BLOCK.search(page.read_text("utf-8"))]
    assert set(pages) <= set(PAGES)


def test_make_run_proves_a_minimum_and_leaves_the_files_that_the_readme_names(clone):
    recipe = re.search(r"^run:.*\n(?:\t.*\n)*?\t\$\(BIN\)/sammy (.*)", (ROOT / "Makefile").read_text(), re.MULTILINE)
    (clone / "out").mkdir()
    done = sammy(*recipe[1].split())
    assert done.stdout == "" and done.stderr.endswith("this is the proven minimum.\n") and done.stderr.count("\n") == 1
    named = re.findall(r"out/[\w.]+", (ROOT / "README.md").read_text("utf-8"))
    assert named and all((clone / file).stat().st_size for file in named)
