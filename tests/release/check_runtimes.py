"""The built runtimes and wheels hold what release/parts.toml lists, with each licence, and no Lingeling.

`make test-runtimes` builds them and runs this, for the platforms in TARGETS or for all.
"""

import os
import re
import zipfile
from email import message_from_bytes
from importlib.metadata import distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from release import cpython, runtime, solvers
from release.parts import PARTS, parts_of
from release.targets import chosen
from release.tools import CACHE, ROOT
from release.wheels import wheel_of
from tests.release.contents import LINGELING, holds, is_binary, short_name

OWN = re.compile(r"licenses/.*|site/sammy_fide[/-].*")
# For each licence, words of its text.
WORDING = {
    "0BSD": "with or without fee is hereby granted",
    "Apache-2.0": "Apache License Version 2.0",
    "BSD-2-Clause": "Redistributions in binary form must reproduce",
    "BSD-3-Clause": "endorse or promote products",
    "BSD-3-Clause-Open-MPI": "no reassurances that the source code",
    "CC0-1.0": "creativecommons.org/publicdomain/zero/1.0",
    "dtoa": "David M. Gay",
    "GCC-exception-3.1": "GCC RUNTIME LIBRARY EXCEPTION",
    "GPL-3.0-or-later": "GNU GENERAL PUBLIC LICENSE Version 3",
    "ISC": "with or without fee is hereby granted",
    "LGPL-2.1-or-later": "GNU LESSER GENERAL PUBLIC LICENSE Version 2.1",
    "LicenseRef-Microsoft-Distributable-Code": "on Microsoft's systems only",
    "LLVM-exception": "LLVM Exceptions to the Apache 2.0 License",
    "MIT": "Permission is hereby granted, free of charge",
    "MIT-CMU": "Permission to use, copy, modify, and distribute",
    "Python-2.0": "PYTHON SOFTWARE FOUNDATION LICENSE VERSION 2",
    "SMLNJ": "Lucent Technologies",
    "Unicode-3.0": "UNICODE LICENSE V3",
    "Zlib": "The origin of this software must not be misrepresented",
    "ZPL-2.1": "Zope Public License",
}
# Libraries that CPython's builds bring or link, and that trimming must remove.
LEFT_OUT = {"OpenSSL": b"OpenSSL 3.", "SQLite": b"SQLite format 3", "Expat": b"expat_2.", "readline": b"rl_initialize"}
SYSTEMS = {"linux": ("linux", "Linux"), "macosx": ("darwin", "Darwin"), "win32": ("win32", "Windows")}


@pytest.fixture(scope="module", params=chosen(os.environ.get("TARGETS", "").split()), ids=lambda target: target.name)
def target(request):
    return request.param


@pytest.fixture(scope="module")
def files(target):
    folder = runtime.folder_of(target)
    found = {short_name(file.relative_to(folder).as_posix()): file for file in folder.rglob("*") if file.is_file()}
    return {name: file.read_bytes() for name, file in found.items()}


@pytest.fixture(scope="module")
def binaries(files):
    found = {name: content for name, content in files.items() if is_binary(content)}
    assert {name for name in files if re.search(r"\.(so[.\d]*|pyd|dll|exe|dylib)$", name)} <= set(found) != set()
    return found


def assert_licensed(part, files, folder):
    texts = b" ".join(content for name, content in files.items() if name.startswith(f"{folder}/{part.folder}/"))
    words = " ".join(texts.decode().replace("#", " ").replace("*", " ").split())
    for licence in re.split(" AND | WITH ", part.licence):
        assert WORDING[licence] in words, f"{part.name} lacks the text of {licence}"
    assert f"\n{part.name}\n" in files[f"{folder}/README.txt"].decode()


def test_every_part_is_there_with_its_licence(target, files):
    for part in parts_of(target):
        holders = [name for name in files if holds(part, name)]
        print(f"{part.name:32}{len(holders):5} files  {part.licence}")
        assert holders, f"{part.name} is listed, but absent"
        assert_licensed(part, files, "licenses")


def test_every_file_belongs_to_a_listed_part(target, files):
    parts = parts_of(target)
    assert [name for name in files if not OWN.fullmatch(name) and not any(holds(part, name) for part in parts)] == []


def test_what_is_linked_into_a_binary_is_listed_for_that_binary(target, binaries):
    for part in (part for part in PARTS if part.mark):
        marked = [name for name, content in binaries.items() if part.mark.encode() in content]
        assert bool(marked) == (part in parts_of(target)), (part.name, marked)
        assert [name for name in marked if not holds(part, name)] == [], part.name
    assert [(library, name) for library, mark in LEFT_OUT.items() for name in binaries if mark in binaries[name]] == []


def test_no_binary_has_a_symbol_of_lingeling(files, binaries):
    assert [name for name, content in binaries.items() if LINGELING.search(content)] == []
    assert [name for name in files if re.search(r"lingeling|lglib|\.(zip|gz|whl|a)$", name)] == []


def test_no_file_names_a_folder_of_this_build(files):
    """Such a name would make two builds of one commit differ."""
    assert [name for name in files for folder in (ROOT, CACHE) if f"{folder}/".encode() in files[name]] == []


def test_python_sat_binds_only_the_solvers_that_sammy_calls(target, binaries):
    (extension,) = (content for name, content in binaries.items() if name.startswith("site/pysolvers."))
    assert {name.decode() for name in re.findall(rb"(\w+)_add_cl\0", extension)} == set(solvers.included(target))


def test_copyleft_parts_come_with_an_offer_of_their_source(target, files):
    readme = files["licenses/README.txt"].decode()
    assert "Offer of source code" in readme
    for part in parts_of(target):
        assert ("GPL" in part.licence) == (f"  Folder: {part.folder}\n  Source: " in readme), part.name


def test_the_packages_are_the_pinned_ones_and_meet_all_requirements(target):
    installed = list(distributions(path=[str(runtime.packages(target, runtime.folder_of(target)))]))
    versions = {canonicalize_name(package.name): package.version for package in installed}
    pinned = dict(part.package.split("==") for part in parts_of(target) if part.package)
    assert versions == pinned | {"python-sat": solvers.VERSION, "sammy-fide": versions["sammy-fide"]}
    system = dict(zip(("sys_platform", "platform_system"), SYSTEMS[target.system], strict=True))
    there = system | {"python_version": cpython.SERIES, "python_full_version": cpython.RELEASE.partition("-")[0]}
    for needed in (Requirement(line) for package in installed for line in package.requires or ()):
        if not needed.marker or needed.marker.evaluate(there | {"extra": ""}):
            assert needed.specifier.contains(versions[canonicalize_name(needed.name)], prereleases=True), needed


def test_the_wheel_declares_what_is_linked_into_it(target):
    with zipfile.ZipFile(wheel_of(target)) as wheel:
        files = {re.sub(r"^.*\.dist-info/", "", name): wheel.read(name) for name in wheel.namelist()}
    metadata = message_from_bytes(files["METADATA"])
    texts = [name.removeprefix("licenses/") for name in files if name.startswith("licenses/")]
    assert sorted(metadata.get_all("License-File")) == sorted(texts)
    linked = [part for part in parts_of(target) if any(holds(part, f"site/{name}") for name in files)]
    assert linked
    for part in linked:
        assert_licensed(part, files, "licenses")
        assert set(part.licence.split(" AND ")) <= set(metadata["License-Expression"].split(" AND "))
