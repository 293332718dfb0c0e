"""A plan that is a folder keeps its files' names, and all that they hold besides their features."""

import pytest

import sammy_fide
from sammy_fide import InputError, InputWarning
from tests.formats.support import quiet

pytestmark = quiet
EXTENDED = """<?xml version="1.0" encoding="UTF-8"?>
<extendedConfiguration>
  <!-- for the harbour -->
  <feature automatic="selected" manual="undefined" name="Van"/>
  <feature automatic="undefined" manual="selected" name="Electric"><attribute name="range" value="410"/></feature>
  <feature automatic="unselected" manual="undefined" name="Diesel"/>
  <feature automatic="unselected" manual="undefined" name="Hybrid"/>
  <feature automatic="undefined" manual="{}" name="Hitch"/>
  <feature automatic="undefined" manual="selected" name="Bed"/>
  <feature name="Heater"/>
</extendedConfiguration>
"""


def contents(folder):
    return {file.name: file.read_text() for file in folder.iterdir()}


def folder_of(path, files):
    path.mkdir()
    for name, text in files.items():
        (path / name).write_text(text)
    return path


def test_xml_files_keep_their_comments_and_attributes(van, tmp_path):
    files = {"Port.xml": EXTENDED.format("selected"), "Town.xml": EXTENDED.format("unselected")}
    plan, out = folder_of(tmp_path / "configs", files), tmp_path / "next"
    result = sammy_fide.update(van, plan, out, rename="Bed=Bunk", workers=1)
    assert (result.unchanged, result.changed[0].label, result.new[0]) == (("Town.xml",), "Port.xml", "new-1.xml")
    written = contents(out)
    assert set(written) == set(result.sample.labels) and contents(plan) == files
    for name in files:
        assert "for the harbour" in written[name] and 'value="410"' in written[name] and "Bed" not in written[name]
    assert "<extendedConfiguration>" in written["new-1.xml"] and sammy_fide.verify(van, out).ok
    assert sammy_fide.update(van, out, out).builds == 0 and contents(out) == written


def test_lists_keep_their_order_and_comments_and_retired_files_move(van, tmp_path):
    files = {
        "a.config": "# oldest\r\nHeater\r\nDiesel\r\n",
        "b.config": "Heater\n# why\nHitch\nElectric\nBed\n",
        "c.config": "Bed\nHybrid\n",
        "d.config": "Diesel\nHeater\n",
        "README": "ours",
    }
    plan = folder_of(tmp_path / "configs", files)
    untouched = (plan / "a.config").read_bytes()
    with pytest.warns(InputWarning, match="has files that change"):
        result = sammy_fide.update(van, plan, plan, rename="Bed=Bunk", workers=1)
    assert result.added_features == ("Solar",) and (plan / "a.config").read_bytes() == untouched
    assert contents(plan)["b.config"] == "Heater\n# why\nElectric\nBunk\n"
    assert contents(plan)["c.config"] == "Bunk\nHybrid\n" and contents(plan)["README"] == "ours"
    assert contents(tmp_path / "configs-old")["b.config"] == files["b.config"]

    before, result = contents(plan), sammy_fide.update(van, plan, plan, retire=True, workers=1)
    assert {"a.config", "d.config"} & set(result.retired) and not set(result.retired) & set(contents(plan))
    assert contents(tmp_path / "configs-retired") == {name: before[name] for name in result.retired}
    assert sammy_fide.verify(van, plan).ok


def test_a_retired_file_replaces_no_earlier_one(van, tmp_path):
    plan = folder_of(tmp_path / "p", {"a.config": "Diesel\n", "b.config": "Diesel\nHitch\nHeater\n"})
    folder_of(tmp_path / "p-retired", earlier := {"a.config": "Hybrid\n", "b.config": "Hybrid\n"})
    sammy_fide.update(van, plan, plan, retire=True, max_size=1, workers=1)
    assert contents(tmp_path / "p-retired").items() > earlier.items() and len(contents(plan)) == 1


def test_a_folder_of_headers_is_a_plan_too(van, tmp_path):
    sammy_fide.write_sample([{"Van": True, "Engine": True, "Diesel": True}], plan := tmp_path / "p", format="header")
    (plan / "00001.h").write_text((plan / "00001.h").read_text() + "// flashed in May\n")
    (plan / "board.h").write_text("#define CLOCK 8\n")
    assert sammy_fide.update(van, plan, plan, workers=1).new[0] == "00002.h"
    assert "flashed in May" in contents(plan)["00001.h"] and sammy_fide.verify(van, plan).ok


def test_a_folder_with_other_configurations_is_no_place_for_the_plan(van, tmp_path):
    plan, other = (folder_of(tmp_path / name, {f"{name}.config": "Diesel\n"}) for name in "pq")
    with pytest.raises(InputError, match="never overwritten"):
        sammy_fide.update(van, plan, other)
    assert sammy_fide.update(van, plan, tmp_path / "p.csv", workers=1).unchanged == ("p.config",)
    assert "\np.config;" in (tmp_path / "p.csv").read_text()
