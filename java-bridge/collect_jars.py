"""Copy FeatureIDE's jars from the user's library folder or Eclipse installation into dist/lib.

Usage: collect_jars.py FOLDER. The Maven build needs fixed file names, and Eclipse keeps the jars nested in a bundle.
From an installation, dist/lib/bundles also gets what the Product Generator's part of the plug-in is compiled against.
"""

import io
import re
import shutil
import sys
import zipfile
from pathlib import Path

LIB = Path(__file__).resolve().parent / "dist" / "lib"
BUNDLE = "de.ovgu.featureide.fm.core"
MAIN = "featureide.jar"
NAMES = {
    MAIN: r"de\.ovgu\.featureide\.lib\.fm-.*\.jar",
    "featureide-attributes.jar": r"de\.ovgu\.featureide\.lib\.fm\.attributes-.*\.jar",
    "sat4j.jar": r"org\.(ow2\.)?sat4j\.core.*\.jar",
    "antlr.jar": r"antlr-3.*\.jar",
    "uvl-parser.jar": r"uvl-parser.*\.jar",
}
REQUIRED = (MAIN, "sat4j.jar", "antlr.jar", "uvl-parser.jar")
PLUGIN_FOLDERS = (".", "plugins", "dropins", "dropins/*/plugins", "Contents/Eclipse/plugins")
GENERATOR_BUNDLES = ("core", "fm.ui", "ui")
# The workbench test starts the installation that this file names.
INSTALLATION = "bundles/installation.txt"
BUNDLE_LIST = "configuration/org.eclipse.equinox.simpleconfigurator/bundles.info"
# `make bridge` ends by printing this file.
LEFT_OUT = "left-out.txt"
WITHOUT_GENERATOR = """\
Left out: Sammy's entry in the Product Generator. It needs an Eclipse with all of FeatureIDE as FEATUREIDE_LIB.
The generator class, genconfig and the plug-in's "Sample with Sammy..." are built.
"""
NEWEST_CLASS = "de/ovgu/featureide/fm/core/analysis/cnf/generator/configuration/twise/SampleTester.class"


def by_version(path: Path) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", path.name)]


def find_files(folder: Path) -> dict[str, bytes]:
    """The content of each file under its name in dist/lib. Of two versions, the later wins."""
    main = find_bundle(folder, BUNDLE)
    if main is None:
        return {fixed_name(jar.name): jar.read_bytes() for jar in sorted(folder.glob("*.jar"), key=by_version)}
    with zipfile.ZipFile(io.BytesIO(main)) as archive:
        nested = [name for name in archive.namelist() if re.fullmatch(r"lib/[^/\\]+\.jar", name)]
        files = {fixed_name(Path(name).name): archive.read(name) for name in nested} | {MAIN: main}
    if attributes := find_bundle(folder, "de.ovgu.featureide.fm.attributes"):
        files["featureide-attributes.jar"] = attributes
    bundles = {name: find_bundle(folder, f"de.ovgu.featureide.{name}") for name in GENERATOR_BUNDLES}
    if all(bundles.values()):
        files |= {f"bundles/{name}.jar": content for name, content in bundles.items() if content}
        if (folder / BUNDLE_LIST).exists():
            files[INSTALLATION] = str(folder.resolve()).encode()
    return files


def find_bundle(folder: Path, name: str) -> bytes | None:
    """The bundle as a jar. Eclipse installs it as either a jar or a folder."""
    found = [bundle for place in PLUGIN_FOLDERS for bundle in folder.glob(f"{place}/{name}_*")]
    if not found:
        return None
    bundle = max(found, key=by_version)
    if not bundle.is_dir():
        return bundle.read_bytes()
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for file in sorted(bundle.rglob("*")):
            archive.write(file, file.relative_to(bundle))
    return content.getvalue()


def fixed_name(name: str) -> str:
    return next((fixed for fixed, pattern in NAMES.items() if re.fullmatch(pattern, name)), name)


def entry(jar: bytes, name: str) -> bytes:
    with zipfile.ZipFile(io.BytesIO(jar)) as archive:
        return archive.read(name) if name in archive.namelist() else b""


def collect(folder: Path, target: Path) -> None:
    """Replace `target`, unless `folder` lacks something: that is a ValueError."""
    if not folder.is_dir():
        raise ValueError("no such folder")
    jars = find_files(folder)
    if MAIN not in jars:
        raise ValueError(
            f"found neither de.ovgu.featureide.lib.fm-*.jar nor plugins/{BUNDLE}_*. "
            "If the Eclipse Installer set up your Eclipse, its plug-ins are in ~/.p2/pool"
        )
    if missing := [name.removesuffix(".jar") for name in REQUIRED if name not in jars]:
        raise ValueError(f"FeatureIDE's jar is here, but not these that it needs: {', '.join(missing)}")
    if not entry(jars[MAIN], NEWEST_CLASS):
        raise ValueError("this FeatureIDE is too old: the bridge is for 3.12")
    if b"BOOLEAN_LEVEL" not in entry(jars["uvl-parser.jar"], "de/vill/model/LanguageLevel.class"):
        print(
            f"warning: with this uvl-parser.jar, FeatureIDE 3.12 reads no UVL file. Take the one from {BUNDLE}/lib.",
            file=sys.stderr,
        )
    shutil.rmtree(target, ignore_errors=True)
    jars[LEFT_OUT] = b"" if "bundles/ui.jar" in jars else WITHOUT_GENERATOR.encode()
    for name, content in jars.items():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        (target / name).write_bytes(content)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not sys.argv[1]:
        sys.exit("Name FeatureIDE's library folder or your Eclipse installation: make bridge FEATUREIDE_LIB=DIR")
    try:
        collect(Path(sys.argv[1]).expanduser(), LIB)
    except (ValueError, OSError, zipfile.BadZipFile) as error:
        sys.exit(f"{sys.argv[1]}: {error}")
