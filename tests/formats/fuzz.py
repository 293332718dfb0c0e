"""Fuzz a parser: nothing but InputError may escape, and what was read must be written and read back.

    pip install atheris
    python -m tests.formats.fuzz uvl --seconds 600 --out /tmp/findings

A later run with the same folder goes on from the inputs found so far.
Each distinct failure is saved in the output folder, with its traceback, and the run goes on. The exit status is 1 if
there was any. `test_fuzz.py` drives the same targets with a few seeded mutations and needs no atheris.
"""

import argparse
import contextlib
import functools
import gzip
import importlib
import io
import os
import pkgutil
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from pathlib import Path

MODELS = Path(__file__).resolve().parents[2] / "sample-models"
XML = """<?xml version="1.0" encoding="UTF-8"?><!-- c -->
<extendedFeatureModel><properties><graphics key="k"/></properties>
<struct><and name="R" abstract="true"><description>d.</description><attribute name="p" type="long" value="1" unit="u"/>
<alt name="A" mandatory="true" hidden="true"><feature name="B"/><feature name="C &amp; ä"/></alt></and></struct>
<constraints><rule><tags>t</tags><eq><atmost1><var>A</var><var>B</var><conj/></atmost1><not><disj><var> B </var></disj>
</not></eq></rule></constraints>
<featureOrder userDefined="true"><feature name="B"/></featureOrder></extendedFeatureModel>"""
UVL = """// sammy-fide format 1: percent-encoded
namespace n.m
include
\tBoolean.group-cardinality
imports
\tpart as p
features
\tR {abstract true, k {a [1, 'x', -2.5], b "y"}, featureDescription__ 'a\\nb', constraints [A | B], hidden}
\t\t[1..*] /* c */
\t\t\tBoolean A {constraint !A => p.X}
\t\t\t"B%2Ec"
\t\tor
\t\t\tB
\t\t\tp.P
constraints
\t!(A & B) <=> (p.X |
 R)
"""
RICH_UVL = """features
 R {w 1}
  optional
   Cup cardinality [0..2] {w .5, t 'a'}
    or
     Lid cardinality [1] {w {value -2}}
     String S {constraint S requires R.w-1 == 0}
   Real T {w 3, t 'b'}
constraints
 sum(w) <= 4 | (avg(w, Cup) + 1) * -Lid.w / T.w > ceil(Cup.w) & !(len(T.t) != 1)
 Cup.t == 'a' excludes sum(Cup, w) < 1e2
"""
SCM = """{"type": "software configuration model", "num_variables": 4, "num_concrete_features": 3,
"labels": {"a": 1, "b": -1, "c": 2, "d": 4}, "cnf_clauses": [[1, -2], [3, 4], [2]]}"""
DIMACS = "c sammy-fide format 1: percent-encoded\nc 1 __Root__\nc 2$ h\nc 3 a%20\np cnf 4 2\n1 -2\n3 0 4 0\n%\n0\n"
SHOWN = "c 1 A\nc 2 k!0\nc 3 B\nc p show 1 4\np cnf 5 1\nc p show 5 0\n1 -2 0\n"
TYPED = 'c 1 CONFIG_A bool\nc 2 B nonbool "b"\nc ind 1 0\np cnf 2 1\n1 -2 0\n'
QUOTED = """<feature_model><feature_tree>
:r "a b" ("a b")
\t:g [1,*]
\t\t: "x or (y)" ("x or (y)")
\t\t: Z
</feature_tree><constraints>C1: ~"x or (y)" or Z</constraints></feature_model>"""
CONFIGURATION = '<configuration><feature name="TLS" manual="selected" automatic="undefined"/></configuration>'

# For each target: the file name that an input gets, and the first inputs.
TARGETS = {
    "xml": ("model.xml", [XML, (MODELS / "bicycle.xml").read_text()]),
    "uvl": ("model.uvl", [UVL, RICH_UVL, (MODELS / "coffee-machine.uvl").read_text()]),
    "dimacs": ("model.dimacs", [DIMACS, SHOWN, TYPED, (MODELS / "build-options.dimacs").read_text()]),
    "sxfm": ("model.xml", [(MODELS / "phone.sxfm.xml").read_text(), QUOTED]),
    "zip": ("model.zip", [DIMACS, QUOTED, '{"features": {}}', "root R; R : [A];"]),
    "scm.json": ("model.scm.json", [SCM]),
    "table": (
        "sample.csv",
        [
            'Configuration;TLS;\'=a;"b;c"\n0;+;-;0\n1;-;+;+\n',
            "title\r\nTLS,id,DEBUG,\r\n\r\n1,0,true,\r\n",
            "0 1 0 1 1 1 0\n",
            "Test|FRAME|motor|Lights\nfirst|City|x|\n|||\nsecond|none||?\n",
            "Frame\tBrakes\tMotor\nracing\tDiscBrakes\tOn\n-\t\toff\n",
            "v 1 -2 3 0\n-4 0\n",
            "1, 1 -2 3\n2,-1 2\n",
            "Feature\\Product;0;b;\nMotor;X;?;\nFrame;City;-;\n",
            'Motor,Frame,City\n\n"Lights",motor\n',
        ],
    ),
    "configurations": (
        "sample.config",
        [
            '{"format": 1, "features": ["TLS", "b"], "configurations": ['
            '\n{"selected": ["b"], "undecided": ["TLS"]}\n]}',
            '[{"TLS": true, "b": null}, ["TLS"]]',
            CONFIGURATION,
            '<extendedConfiguration><feature name="Motor" manual="selected"><attribute name="a"/></feature>'
            '<feature name="Lights"/><feature name="City"/></extendedConfiguration>',
            '#\nCONFIG_TLS=y\n# CONFIG_DEBUG is not set\nMotor=m\nCONFIG_N=0x10\nCONFIG_S="a"\n',
            "Motor\nCity\n",
            '# c\nTLS\n"a b" DEBUG\n',
        ],
    ),
}
WORDS = """<struct> <and <or <alt <feature <rule> <var> </var> <not> </not> <imp> </imp> <conj> </conj>
<disj/> <atmost1/>
name= mandatory= xmlns="x" <!DOCTYPE <![CDATA[ ]]> <!-- --> &#10; &#x0; features constraints imports mandatory optional
alternative cardinality Integer sum( => <=> == /* */ // [2] [0..1] [9..*] {abstract} %2E %00 :r :m :o :g [1,1] [2,*] ~
cnf __Root__ 99999999999 -0 1e999 NaN null true false [] {} \\u0000 \\ud800 "selected" "format" Configuration sep=;
CONFIG_ =y =m _MODULE none Frame City Motor avg( floor( requires excludes <= >= != .5 .w [1..3] show k!7 " PK"""


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return content.getvalue()


def seeds(target):
    texts = TARGETS[target][1]
    if target == "zip":
        several = {"README": "", "a/model.xml": texts[1], "a/._model.xml": "", "a/pom.xml": "<project/>"}
        archives = [zipped(several), zipped({"ü.cnf.gz": gzip.compress(texts[0].encode(), mtime=0)}), zipped({})]
        return archives + [zipped({"model": text}, method) for text in texts for method in (0, 8)]
    return [*(text.encode() for text in texts), texts[0].encode("utf-16"), gzip.compress(texts[0].encode(), mtime=0)]


@functools.cache
def model(name):
    from sammy_fide.formats.models.reading import read_formula

    return read_formula(MODELS / name)


def exercise(target, data, folder):
    """Read the data as a file of this kind. If that works, its conversions must be readable too."""
    from sammy_fide.formats.conversion import convert
    from sammy_fide.formats.models.reading import read_formula
    from sammy_fide.formats.samples.reading import read_sample
    from sammy_fide.formats.samples.writing import write_sample
    from sammy_fide.model.errors import InputError, InputWarning

    name = TARGETS[target][0]
    path = folder / ("sample.json" if target == "configurations" and data[:1] in b"{[" else name)
    # Hardly any mutation of an archive keeps its checksums right, so what is no archive is put into one.
    path.write_bytes(zipped({"model": data}) if target == "zip" and not data.startswith(b"PK") else data)
    if target == "uvl":
        (folder / "part.uvl").write_text("features\n P\n  optional\n   X\n")
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        if name.startswith("sample"):
            formula = (None, model("build-options.dimacs"), model("bicycle.xml"))[len(data) % 3]
            try:
                sample = read_sample(path, formula)
            except InputError:
                return
            assert len(sample._labels) in (0, len(sample)) and len(set(sample.features)) == len(sample.features)
            format = ("csv", "json")[len(data) % 2]
            write_sample(sample, folder / "out", format)
            again = read_sample(folder / "out")
            assert (again.features, list(again)) == (sample.features, list(sample))
            return
        try:
            formula = read_formula(path)
        except InputError:
            return
        assert all(rule.text.isprintable() for rule in formula.rules)
        assert all(clause and 0 < min(map(abs, clause)) <= formula.num_variables for clause in formula.clauses)
        if formula.num_variables < 1000:
            try:
                convert(path, folder / "out", ("xml", "uvl", "dimacs", "scm.json")[len(data) % 4])
            except InputError:
                return
            assert formula.features.keys() <= read_formula(folder / "out").features.keys()


def main():
    import atheris

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=600, help="of CPU time")
    parser.add_argument("--pause-after", type=float, default=float("inf"), help="seconds of wall time")
    parser.add_argument("--out", type=Path, required=True, help="folder for the findings and the growing corpus")
    options = parser.parse_args()
    with atheris.instrument_imports(include=["sammy_fide"]):
        from sammy_fide import formats

        for module in pkgutil.walk_packages(formats.__path__, "sammy_fide.formats."):
            importlib.import_module(module.name)

    corpus = options.out / options.target
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds(options.target)):
        (corpus / f"seed{number}").write_bytes(seed)
    words = options.out / "words.dict"
    words.write_text("".join('"' + "".join(f"\\x{b:02x}" for b in word.encode()) + '"\n' for word in WORDS.split()))
    pause = time.monotonic() + options.pause_after
    scratch = tempfile.TemporaryDirectory()
    found, runs, start = set(), 0, time.process_time()

    def run(data):
        nonlocal runs
        runs += 1
        try:
            exercise(options.target, data, Path(scratch.name))
        except Exception as fault:
            frame = traceback.extract_tb(fault.__traceback__)[-1]
            name = f"{options.target}-{type(fault).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
            if name not in found:
                found.add(name)
                (options.out / f"{name}.input").write_bytes(data)
                (options.out / f"{name}.txt").write_text(traceback.format_exc(), errors="backslashreplace")
        if (seconds := time.process_time() - start) > options.seconds or time.monotonic() > pause:
            print(f"{options.target}: {runs:,} inputs in {seconds:.1f} CPU s, {len(found)} findings", flush=True)
            with contextlib.suppress(OSError):
                scratch.cleanup()
            os._exit(bool(found))  # libFuzzer never returns, and takes a normal exit for a crash.

    flags = [f"-dict={words}", f"-artifact_prefix={options.out}/", "-max_len=2048", "-timeout=120", "-verbosity=0"]
    flags.append("-rss_limit_mb=4096")  # Under atheris the process grows by about a kilobyte for each input.
    atheris.Setup([sys.argv[0], *flags, str(corpus)], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
