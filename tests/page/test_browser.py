"""The page as headless Chromium shows it."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from urllib.parse import quote

import numpy as np
import pytest
from lxml import html

import sammy_fide
from sammy_fide import Formula, Result, Sample
from sammy_fide.model.certificates import ExclusiveInteractions
from tests.commands import PATIENCE, sammy

# Chrome comes first: Ubuntu 24.04's AppArmor allows its sandbox, but denies an unpackaged Chromium's to all but root.
CHROMIUM = next(filter(None, map(shutil.which, ("google-chrome", "chromium", "chromium-browser"))), None)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"
)

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs google-chrome or chromium on PATH")


def browse(folder, search):
    """What probe.html sees of the folder's report.html."""
    probe = Path(shutil.copy(Path(__file__).with_name("probe.html"), folder))
    command = [CHROMIUM, *FLAGS.split(), "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={folder}/profile"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # Chromium does not start as root without it
    command.append(f"{probe.as_uri()}#{quote(search)}")
    dump = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=PATIENCE, check=True).stdout
    return json.loads(html.fromstring(dump).get_element_by_id("seen").text)


def write_page(folder, names, rows, title="model", labels=()):
    table = np.random.default_rng(0).random((rows, len(names))) < 0.5
    formula = Formula(len(names), [], {name: v for v, name in enumerate(names, 1)}, names)
    certificate = ExclusiveInteractions((((names[0], True),), ((names[0], False),)))
    pairs = 2 * len(names) * (len(names) - 1)
    sample = Sample(names, np.packbits(table, axis=1, bitorder="little"), labels=labels)
    result = Result(sample, 2, certificate, pairs, pairs, 1, ())
    sammy_fide.write_html(result, folder / "report.html", model=formula, title=title)
    return table


def test_the_page_shows_the_sample_that_was_written(lamp, tmp_path):
    run = sammy("sample", lamp, "-o", tmp_path / "s.csv", "--html", tmp_path / "report.html")
    rows = list(sammy_fide.read_sample(tmp_path / "s.csv"))
    seen = browse(tmp_path, "dim, HALO")
    assert seen["verdict"] == run.stderr.strip()
    assert "Why a complete sample needs 5 configurations" in seen["proof"]
    assert seen["charts"] == [True] * 3
    assert seen["top"] == list(rows[0])
    assert (seen["found"], seen["matches"]) == (["Halogen", "Dimmer"], "2 of 6 features")
    assert seen["dark"] == [row["Halogen"] for row in rows]
    assert seen["chosen"] == [name for name, selected in rows[1].items() if selected]
    assert seen["chosenTitle"].startswith("Configuration 1 selects"), "a table's rows count from 0"
    assert not html.parse(tmp_path / "report.html").xpath("//@src | //@href"), "the page must load nothing"


def test_a_folders_page_has_the_names_of_its_files(lamp, tmp_path):
    (tmp_path / "s" / "00002.xml").mkdir(parents=True)  # takes a number
    sammy("sample", lamp, "--format", "xml", "-o", tmp_path / "s", "--html", tmp_path / "report.html")
    seen = browse(tmp_path, "")
    assert [name for _, name in seen["headings"]] == [f"0000{number}.xml" for number in (1, 3, 4, 5, 6)]
    (second,) = sammy_fide.read_sample(tmp_path / "s" / "00003.xml")
    assert seen["chosen"] == [name for name, selected in second.items() if selected]


@pytest.mark.parametrize("rows", [4, 300])
def test_each_configuration_stands_under_its_files_name(tmp_path, rows):
    files = ["</script><b>.xml", *(f"{number:05}.xml" for number in range(2, rows + 1))]
    table = write_page(tmp_path, ["A", "B", "C"], rows, labels=files)
    seen = browse(tmp_path, "B")
    assert seen["headings"] == [[column, file] for column, file in enumerate(files)]
    assert (seen["choices"], seen["injected"]) == (files, 0)
    assert seen["dark"] == table[:, 1].tolist()
    assert seen["chosenTitle"] == f"00002.xml selects {table[1].sum()} of the features"
    assert seen["lastTitle"].startswith(f"{files[-1]} selects")


def test_names_stay_text(tmp_path):
    names = ["<img src=x>", "</script><b>bold</b>", "<!--<script>", "a &amp; $title", "'\"Größe 大"]
    write_page(tmp_path, names, rows=40, title="</title><b>")
    seen = browse(tmp_path, "<")
    assert (seen["top"], seen["found"], seen["injected"]) == (names, names[:3], 0)
    assert "+<img src=x>" in seen["proof"]
    assert seen["title"].startswith("</title><b>")


@pytest.mark.parametrize(("rows", "shown"), [(700, 700), (5000, 1000)])
def test_a_large_matrix_draws_only_what_is_in_view_and_a_huge_one_is_summarised(tmp_path, rows, shown):
    table = write_page(tmp_path, [f"feature {v}" for v in range(2000)], rows)
    seen = browse(tmp_path, "feature 1234")
    assert max(len(seen["top"]), len(seen["bottom"])) < 50
    assert seen["bottom"][-1] == "feature 1999"
    assert seen["dark"] == table[:shown, 1234].tolist()
    assert seen["counts"] == [f"{table[:, 1234].sum():,}"]
    assert ("first 1,000 of its 5,000" in seen["captions"]) == ("Estimated" in seen["captions"]) == (shown < rows)
