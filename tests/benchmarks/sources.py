"""Finds the benchmarks' public models in the folders that INSTANCES and MODELS name, and reads published figures."""

import csv
import os
import re
import sys
from functools import cache
from pathlib import Path

COMPRESSION = re.compile(r"\.(xz|gz|zip)$")

_LINUX = "original/systems_software/Linux"
FEATURE_MODEL_BENCHMARK = {
    "cnn-light.sxfm.xml": "original/deep_learning/cnn-architecture/Ghamizi2019-light.xml",
    "fiasco_17_10.uvl": "uvl/systems_software/Fiasco/Oh2020-17_10.uvl",
    "linux-2013.dimacs": f"{_LINUX}/Pett2019-2013-11-06T06_39_45+01_00.dimacs",
    "linux-2018.dimacs": f"{_LINUX}/Pett2019-2018-01-08T11_10_40+01_00.dimacs",
    "linux-21k.xml": f"{_LINUX}/Nieke2022-7c08c9ae0c.xml",
    "linux-52k.xml": f"{_LINUX}/Nieke2022-fb5a515704.xml",
    "multicloud.uvl": "uvl/cloud/multicloud/GonzálezRojas2019.uvl",
    "pc-richmond.uvl": "uvl/hardware/pc-richmond/Sprey2020.uvl",
    "uClibc_Knueppel2017.xml": "original/systems_software/uClibc/Knüppel2017.xml",
}
FEATUREIDE = {
    "generated_200-100-hidden.xml": "benchmarkFeatureModels/200-100-hidden.xml",
    "sandwich.uvl": "UVLAttributedSandwich/model.uvl",
}
PUBLIC_PATHS = FEATURE_MODEL_BENCHMARK | FEATUREIDE
"""By our name for a model: how its path ends in the collection that it is from."""


@cache
def _files(variable):
    """By path without a suffix of compression."""
    folders = [Path(text).expanduser() for text in os.environ.get(variable, "").split(os.pathsep) if text]
    if not folders:
        sys.exit(f"Name a folder: make benchmark {variable}=DIR. docs/benchmarks.md says where to get it.")
    for folder in folders:
        if not folder.is_dir():
            sys.exit(f"{variable}: {folder} is not a folder")
    files = [file for folder in folders for file in sorted(folder.resolve().rglob("*")) if file.is_file()]
    return {COMPRESSION.sub("", file.as_posix()): file for file in files}


def _find(variable, *endings):
    files = _files(variable)
    return next((file for ending in endings for path, file in files.items() if path.endswith(f"/{ending}")), None)


def instance(name):
    """One of the paper's formulas, or None."""
    return _find("INSTANCES", f"{name}.scm.json")


def model(name):
    """The file of this name, or where its collection has it, or in a FeatureIDE project of this name, or None."""
    stem, _, suffix = name.rpartition(".")
    return _find("MODELS", name, PUBLIC_PATHS.get(name, f"{stem}/model.{suffix}"))


def scalableca_formula(name):
    return _find("MODELS", f"cnf_benchmarks/{name}.cnf")


def present(names, find, only=()):
    """The files by name, of those that are there and start with one of `only`, if given."""
    files = {name: find(name) for name in names if name.startswith(tuple(only) or "")}
    missing = [name for name, file in files.items() if file is None]
    if len(missing) == len(files):
        sys.exit(f"None of this benchmark's models was found, such as {next(iter(files or names))}")
    if missing:
        more = ", ..." * (len(missing) > 3)
        print(f"Not found, and left out: {len(missing)} of {len(files)} ({', '.join(missing[:3])}{more})", flush=True)
    return {name: file for name, file in files.items() if file}


def published(collection):
    """Figures by instance and column. An empty cell is None."""
    with (Path(__file__).with_name("published") / f"{collection}.csv").open(encoding="utf-8") as stream:
        rows = {row.pop("instance"): row for row in csv.DictReader(stream)}
    return {name: {key: _number(cell) for key, cell in row.items()} for name, row in rows.items()}


def _number(cell):
    return None if not cell else int(cell) if cell.isdigit() else float(cell)
