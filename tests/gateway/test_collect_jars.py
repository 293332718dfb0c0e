"""How `make bridge` finds FeatureIDE. The jars here are empty but for the entries that it looks at."""

import io
import runpy
import zipfile

import pytest

from tests.external import ROOT

SCRIPT = runpy.run_path(ROOT / "java-bridge" / "collect_jars.py")
collect = SCRIPT["collect"]


def jar(entries):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return content.getvalue()


CLASSES = {SCRIPT["NEWEST_CLASS"]: b"3.12"}
LIBRARIES = {
    "antlr-3.4.jar": jar({}),
    "org.ow2.sat4j.core-2.3.6.jar": jar({}),
    "uvl-parser.jar": jar({"de/vill/model/LanguageLevel.class": b"BOOLEAN_LEVEL"}),
}
LIBRARY_FOLDER = {"de.ovgu.featureide.lib.fm-v3.12.0.jar": jar(CLASSES), **LIBRARIES}
BUNDLE = {**CLASSES, **{f"lib/{name}": content for name, content in LIBRARIES.items()}}


def lay_out(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


@pytest.mark.parametrize(
    "files",
    [
        LIBRARY_FOLDER,
        {
            "plugins/de.ovgu.featureide.fm.core_3.12.0.jar": jar(BUNDLE),
            "plugins/de.ovgu.featureide.fm.core_3.9.3.jar": jar({}),
        },
        {f"plugins/de.ovgu.featureide.fm.core_3.12.0/{name}": content for name, content in BUNDLE.items()},
    ],
    ids=["library", "bundle beside an older one", "unpacked bundle"],
)
def test_every_layout_gives_the_same_jars(tmp_path, capsys, files):
    collect(lay_out(tmp_path / "in", files), tmp_path / "lib")
    assert {path.name for path in (tmp_path / "lib").glob("*.jar")} == set(SCRIPT["REQUIRED"])
    assert zipfile.Path(tmp_path / "lib" / "featureide.jar", SCRIPT["NEWEST_CLASS"]).read_bytes() == b"3.12"
    assert not capsys.readouterr().err
    assert "Left out: Sammy's entry in the Product Generator" in (tmp_path / "lib" / "left-out.txt").read_text()


@pytest.mark.parametrize("lacking", [None, "fm.ui", "ui"])
def test_only_a_whole_featureide_gives_the_product_generator(tmp_path, lacking):
    names = {"core", "core.antenna", "fm.ui", "ui", "fm.attributes"} - {lacking}
    files = {f"plugins/de.ovgu.featureide.{name}_3.12.0.jar": name.encode() for name in names}
    files |= {"plugins/de.ovgu.featureide.fm.core_3.12.0.jar": jar(BUNDLE), SCRIPT["BUNDLE_LIST"]: b""}
    lib = tmp_path / "lib"
    collect(lay_out(tmp_path / "in", files), lib)
    expected = {"core.jar": "core", "fm.ui.jar": "fm.ui", "ui.jar": "ui", "installation.txt": str(tmp_path / "in")}
    assert {path.name: path.read_text() for path in lib.glob("bundles/*")} == ({} if lacking else expected)
    assert bool((lib / "left-out.txt").read_text()) == bool(lacking)
    assert (lib / "featureide-attributes.jar").read_text() == "fm.attributes"


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (LIBRARIES, "found neither"),
        ({"de.ovgu.featureide.lib.fm-v3.12.0.jar": jar(CLASSES)}, "sat4j, antlr, uvl-parser"),
        ({"de.ovgu.featureide.lib.fm-v3.6.0.jar": jar({}), **LIBRARIES}, "too old"),
    ],
)
def test_a_wrong_folder_is_explained_and_changes_nothing(tmp_path, files, cause):
    target = lay_out(tmp_path / "lib", {"featureide.jar": b"from last time"})
    with pytest.raises(ValueError, match=cause):
        collect(lay_out(tmp_path / "in", files), target)
    assert (target / "featureide.jar").read_bytes() == b"from last time"


def test_an_old_uvl_parser_gives_a_warning(tmp_path, capsys):
    collect(lay_out(tmp_path / "in", {**LIBRARY_FOLDER, "uvl-parser.jar": jar({})}), tmp_path / "lib")
    assert "reads no UVL" in capsys.readouterr().err
