"""Pack the plug-in and a runtime for each target as a p2 repository. It needs the runtimes and `make bridge`.

python -m release.update_site [TARGET]...
"""

import io
import shutil
import sys
import zipfile
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree

from release import p2, runtime
from release.targets import Target, chosen
from release.tools import BUILD, DIST, ROOT, VERSION, digest, emptied

SITE = DIST / "sammy-update-site.zip"
FEATURE = "sammy.feature"
PLUGIN = "sammy.eclipse"
NAME = "Sammy for FeatureIDE"
MAX_FRAGMENT_BYTES = 50_000_000


def fragment_id(target: Target) -> str:
    return f"sammy.runtime.{target.name}"


def build(targets: list[Target]) -> None:
    source = emptied(BUILD / "site-source")
    plugins, features = emptied(source / "plugins"), emptied(source / "features")
    with zipfile.ZipFile(shutil.copy(ROOT / "java-bridge" / "dist" / f"{PLUGIN}_{VERSION}.jar", plugins)) as plugin:
        if not any(name.startswith("sammy/eclipse/Products") for name in plugin.namelist()):
            print("warning: Sammy joins the Product Generator only if FEATUREIDE_LIB is an Eclipse", file=sys.stderr)
    for target in targets:
        fragment = _fragment(target)
        print(f"The runtime for {target.name} takes {len(fragment) / 1e6:.1f} MB", flush=True)
        if len(fragment) > MAX_FRAGMENT_BYTES:
            sys.exit(f"error: that is over {MAX_FRAGMENT_BYTES / 1e6:.0f} MB. Trim more in release/runtime.py")
        (plugins / f"{fragment_id(target)}_{VERSION}.jar").write_bytes(fragment)
    (features / f"{FEATURE}_{VERSION}.jar").write_bytes(_feature(targets))
    (source / "category.xml").write_bytes(_categories())

    repository = emptied(BUILD / "site" / "Sammy")
    p2.publish(source, repository)
    p2.categorise(repository, source / "category.xml")
    draft = BUILD / SITE.name
    draft.write_bytes(_zipped(_files_in(repository), zipfile.ZIP_STORED))
    shutil.move(draft, SITE)
    print(f"Built dist/{SITE.name}")


def _fragment(target: Target) -> bytes:
    """BundledRuntime.java reads the archive and its index, and describes them."""
    files = _files_in(runtime.folder_of(target))
    index = [f"runtime-{VERSION}-{digest(*files, *files.values())[:8]}"]
    index += [f"{len(content)} {name}" for name, content in files.items()]
    manifest = {
        "Manifest-Version": "1.0",
        "Bundle-ManifestVersion": "2",
        "Bundle-Name": f"Sammy's Python for {target.name}",
        "Bundle-SymbolicName": fragment_id(target),
        "Bundle-Version": VERSION,
        "Fragment-Host": f'{PLUGIN};bundle-version="[{VERSION},{VERSION}]"',
        "Eclipse-PlatformFilter": f"(&(osgi.os={target.system})(osgi.arch={target.cpu}))",
    }
    entries = {
        "META-INF/MANIFEST.MF": "".join(f"{key}: {value}\r\n" for key, value in manifest.items()).encode(),
        f"sammy/runtime/{target.name}.txt": "\n".join(index).encode() + b"\n",
        f"sammy/runtime/{target.name}.zip": _zipped(files),
    }
    licences = {name: content for name, content in files.items() if name.startswith("licenses/")}
    return _zipped(entries | licences, zipfile.ZIP_STORED)


def _feature(targets: list[Target]) -> bytes:
    """What the user picks. p2 installs only the fragment for the user's platform."""
    licence = (ROOT / "LICENSE").read_text(encoding="utf-8")
    feature = ElementTree.Element("feature", id=FEATURE, label=NAME, version=VERSION, attrib={"provider-name": "Sammy"})
    ElementTree.SubElement(feature, "description").text = (
        "Finds the smallest set of configurations that covers every pair of feature choices, and proves how close to "
        "the minimum it is. It brings its own Python, and needs FeatureIDE 3.12."
    )
    ElementTree.SubElement(feature, "license").text = (
        f"{licence}\nThe plug-in contains py4j, under the BSD licence. The runtime contains CPython and libraries for "
        "it, under the licences in its folder licenses/, which you accept as well. Some are under the GNU LGPL, and on "
        "Windows some are Microsoft's Distributable Code.\n"
    )
    ElementTree.SubElement(feature, "plugin", id=PLUGIN, version=VERSION, unpack="false")
    for target in targets:
        place = {"os": target.system, "arch": target.cpu, "fragment": "true", "unpack": "false"}
        ElementTree.SubElement(feature, "plugin", place, id=fragment_id(target), version=VERSION)
    py4j = (runtime.folder_of(targets[0]) / "licenses" / "py4j" / "LICENSE.txt").read_bytes()
    return _zipped({"feature.xml": _xml(feature), "LICENSE": licence.encode(), "LICENSE-py4j": py4j})


def _categories() -> bytes:
    site = ElementTree.Element("site")
    ElementTree.SubElement(ElementTree.SubElement(site, "feature", id=FEATURE, version=VERSION), "category", name="all")
    ElementTree.SubElement(site, "category-def", name="all", label="Sammy")
    return _xml(site)


def _xml(root: ElementTree.Element) -> bytes:
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def _files_in(folder: Path) -> dict[str, bytes]:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def _zipped(files: Mapping[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    """Without dates, so that the same files give the same archive."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name == "python" else 0o100644) << 16
            archive.writestr(entry, data, method)
    return content.getvalue()


if __name__ == "__main__":
    build(chosen(sys.argv[1:]))
