"""FeatureIDE 3.12 itself reads what we write. FEATUREIDE_LIB names the folder with its jars."""

import json
import os
import shutil
import subprocess
import sys
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

import pytest

import sammy_fide
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import is_model, read_formula
from sammy_fide.formats.samples.folder import configuration_files
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import write_sample
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample
from tests.external import SHARED
from tests.formats.equivalence import equivalent
from tests.formats.generators import AWKWARD_NAMES, random_model, solutions, write_model
from tests.formats.support import CORPUS, INHERITING, SAMPLE_MODELS, corpus_rows, parsed, put, quiet, uvl, xml

LIB = Path(os.environ.get("FEATUREIDE_LIB", "absent"))
EXAMPLES = Path(os.environ.get("FEATUREIDE_EXAMPLES", "absent"))
REFEREE = SHARED / "tools" / "check_sample.py"
JARS = ("de.ovgu.featureide.lib.fm-*", "de.ovgu.featureide.lib.fm.attributes-*", "uvl-parser*")
pytestmark = [
    quiet,
    pytest.mark.skipif(
        not shutil.which("java") or not all(any(LIB.glob(jar)) for jar in JARS),
        reason="needs Java, and FeatureIDE's library, attributes and UVL jars in FEATUREIDE_LIB",
    ),
]
# FeatureIDE's CSV cannot hold a semicolon or a line break. The rest of these test that nothing else is in the way.
NAMES = [name for name in AWKWARD_NAMES if name.isprintable() and ";" not in name and name != "__Root__"]


def java(*arguments):
    command = ["java", "-Dfile.encoding=UTF-8", "-XX:TieredStopAtLevel=1", "-cp", str(LIB / "*"), *map(str, arguments)]
    subprocess.run(command, check=True, timeout=600)


def read_back(files, folder):
    """For each file, FeatureIDE's records by their kind."""
    (folder / "list").write_text("".join(f"{file}\n" for file in files), encoding="utf-8")
    java(Path(__file__).with_name("ReadBack.java"), folder / "list")
    results = {file: defaultdict(list) for file in files}
    for file, records in results.items():
        for line in filter(None, Path(f"{file}.read").read_text(encoding="utf-8").split("\n")):
            kind, _, fields = line.partition("\t")
            records[kind].append(fields)
    return results


def same_meaning(records, path):
    """FeatureIDE adds features of its own, for groups and helpers, and leaves encoded names encoded."""
    ours, clauses = parsed(path), [json.loads(clause) for clause in records["clause"]]
    flags, names = zip(*(fields.split("\t", 1) for fields in records["feature"]), strict=True)
    formula = read_formula(path)
    if names[0] == "__Root__" and "__Root__" not in formula.features and [1] in clauses:  # Its root above a CNF.
        flags, names = flags[1:], names[1:]
        clauses = [[x - 1 if x > 0 else x + 1 for x in clause if x != -1] for clause in clauses if 1 not in clause]
    if "percent-encoded" in path.read_text(encoding="utf-8"):
        names = [unquote(name) for name in names]
    features = {name: variable for variable, name in enumerate(names, 1) if name in formula.features}
    theirs = Formula(len(names), clauses, features, [])
    concrete = {name for name, variable in features.items() if flags[variable - 1] == "false"}
    if path.suffix == ".dimacs":  # FeatureIDE writes `c p show`, but does not read it.
        concrete &= set(formula.concrete)
    return len(features) == len(formula.features) and concrete == set(formula.concrete) and equivalent(ours, theirs)


def assert_read_alike(sources, folder):
    files = []
    for number, source in enumerate(sources):
        for format in ("xml", "uvl", "dimacs"):
            files.append(folder / f"{number}-{source.stem}.{format}")
            convert(source, files[-1])
    results = read_back(files, folder)
    assert {file.name: records["problem"] for file, records in results.items() if records["problem"]} == {}
    assert [file.name for file, records in results.items() if not same_meaning(records, file)] == []


def test_shipped_and_random_models(tmp_path):
    models = [
        write_model(random_model(seed, 9, NAMES), tmp_path / f"r{seed}.{('xml', 'uvl')[seed % 2]}")
        for seed in range(60)
    ]
    assert_read_alike([*filter(is_model, SAMPLE_MODELS.iterdir()), *models], tmp_path)


@pytest.mark.skipif(not CORPUS.is_dir(), reason="the reference models are absent: set SAMMY_SHARED")
def test_the_corpus(tmp_path):
    assert_read_alike([CORPUS / row.values[0]["file"] for row in corpus_rows("ok", costly=True)], tmp_path)


def test_attributes_types_and_clones_mean_what_they_mean_in_featureide(tmp_path):
    """As far as it reads them right. It drops or garbles avg, -, *, /, texts, and constraints on clones."""
    members = ["A {p 1.5}", "\toptional", "\t\tB {p 2}", "C {p 6}", "Real D"]
    rules = ("sum(p) < 7", "D => sum(p) >= 3.5", "sum(p, A) > 2", "C.p + A.p == 7.5", "A.p + B.p != 1.5")
    texts = [uvl(rule, members=members) for rule in rules]
    nested = ["Cup cardinality [0..2]", "\tor", "\t\tLid cardinality [1..2] {abstract}", "\t\tStraw", "Tea"]
    texts.append(uvl("Tea => Cup", members=nested))
    if CORPUS.is_dir():
        texts += [(CORPUS / f"uvl/{name}.uvl").read_text() for name in ("aggregate", "brackets", "feature-cardinality")]
    results = read_back([put(tmp_path / f"{number}.uvl", text) for number, text in enumerate(texts)], tmp_path)
    assert [file.read_text() for file, records in results.items() if not same_meaning(records, file)] == []


def test_it_finds_the_same_attributes_after_a_conversion_to_uvl_and_back(tmp_path):
    sources = [put(tmp_path / "own.xml", INHERITING)]
    for row in corpus_rows("ok"):
        if (file := CORPUS / row.values[0]["file"]).suffix == ".xml" and b"<extendedFeatureModel" in file.read_bytes():
            sources.append(put(tmp_path / file.name, file.read_bytes()))
    chains = [(source, source.with_suffix(".uvl"), source.with_suffix(".back.xml")) for source in sources]
    for source, middle, back in chains:
        convert(source, middle)
        convert(middle, back)
    results = read_back([file for chain in chains for file in chain], tmp_path)
    assert "A\tcost\tdouble\tEUR\t3.0" in results[sources[0]]["attribute"]
    for source, *converted in chains:
        for file in converted:
            found = [unquote(fields) for fields in results[file]["attribute"] if "featureDescription__" not in fields]
            assert (results[file]["problem"], sorted(found)) == ([], sorted(results[source]["attribute"])), file


def test_it_reads_a_list_of_one_integer(tmp_path):
    convert(put(tmp_path / "m.uvl", uvl(members=["A {a [ 7 ], b [[ -7 ]]}"])), path := tmp_path / "out.uvl")
    records = read_back([path], tmp_path)[path]
    assert not records["problem"] and same_meaning(records, path)


def test_it_writes_the_lines_of_a_config_file_in_our_order(tmp_path):
    tree = '<and name="R" abstract="true">' + "".join(f'<feature name="{name}"/>' for name in "ABCD") + "</and>"
    order = '<featureOrder userDefined="true"><feature name="D"/><feature name="B"/></featureOrder>'
    model = put(tmp_path / "m.xml", xml(tree).replace("</featureModel>", order + "</featureModel>"))
    sample = Sample.from_configurations("RABCD", [dict.fromkeys("RABCD", True)])
    write_sample(sample, tmp_path / "s", "config", read_formula(model))
    file = tmp_path / "s/00001.config"
    assert read_back([model, file], tmp_path)[file]["line"] == file.read_text().split() == ["D", "B", "A", "C"]


def test_samples_and_configurations(tmp_path):
    files, checks = [], []
    for seed in range(20):
        names = [name for name in NAMES if '"' not in name and not name.startswith(" ")]
        model = write_model(random_model(seed, 8, names, num_constraints=0), tmp_path / f"{seed}.xml")
        formula = read_formula(model)
        rows = sorted(solutions(formula), key=sorted)[:4]
        sample = Sample.from_configurations(
            list(formula.features), [{x: x in row for x in formula.features} for row in rows]
        )
        for format in ("csv", "xml", "config"):
            write_sample(sample, tmp_path / f"s{seed}.{format}", format, formula)
        table = tmp_path / f"s{seed}.csv"
        files += [model, table]
        signed = [str([x if name in row else -x for name, x in formula.features.items()]) for row in rows]
        checks += [(table, "row", sorted(signed))]
        for number, row in enumerate(rows, 1):
            for format, selected in (("xml", row), ("config", row & set(formula.concrete))):
                files.append(tmp_path / f"s{seed}.{format}" / f"{number:05}.{format}")
                checks += [(files[-1], "selected", sorted(selected)), (files[-1], "valid", ["true"])]
    results = read_back(files, tmp_path)
    assert len(checks) > 100 and not [records["problem"] for records in results.values() if records["problem"]]
    for file, kind, expected in checks:
        assert sorted(results[file][kind]) == expected, file


@pytest.mark.skipif(not EXAMPLES.is_dir(), reason="needs FeatureIDE's example projects in FEATUREIDE_EXAMPLES")
def test_the_configurations_of_its_example_projects_are_valid_alike_and_the_same_products(tmp_path):
    folders = [folder for folder in sorted(EXAMPLES.rglob("configs")) if (folder.parent / "model.xml").is_file()]
    projects = [(folder.parent / "model.xml", configuration_files(folder)[:30]) for folder in folders]
    put(tmp_path / "list", "".join("\t".join(map(str, [model, *files])) + "\n" for model, files in projects))
    java(Path(__file__).with_name("CheckConfigurations.java"), tmp_path / "list", tmp_path / "verdicts")
    verdicts = iter((tmp_path / "verdicts").read_text(encoding="utf-8").splitlines())
    compared = []
    for model, files in projects:
        formula = read_formula(model)
        for file in files:
            valid, *product = next(verdicts).split("\t")
            sample = read_sample(file, formula)
            if not set(formula.concrete) <= set(sample[0]):
                continue  # A feature that the file does not list is undecided here, and deselected there.
            try:
                is_valid = not sammy_fide.verify(formula, sample).invalid_rows
            except sammy_fide.VoidModelError:
                is_valid = False
            assert is_valid == (valid == "true"), file
            assert not is_valid or all(sample[0][name] == (name in product) for name in formula.concrete), file
            compared.append(model)
    print(f"{len(compared)} configurations of {len(set(compared))} projects")
    assert len(set(compared)) >= 10


@pytest.mark.skipif(not EXAMPLES.is_dir(), reason="needs FeatureIDE's example projects in FEATUREIDE_EXAMPLES")
def test_an_update_of_an_example_project_calls_unchanged_just_what_featureide_builds(tmp_path):
    """FeatureIDE judges the files before and after, and the outside referee the new plan."""
    updates, lines = [], []
    for number, folder in enumerate(sorted(EXAMPLES.rglob("configs"))):
        model = folder.parent / "model.xml"
        if model.parent.name == "HelloWorldMPL-FH-Java":  # its configuration is for a product line of several models
            with pytest.raises(sammy_fide.InputError, match="names none of the model's features"):
                sammy_fide.update(model, folder)
        elif model.is_file() and configuration_files(folder):
            with suppress(sammy_fide.VoidModelError):
                update = sammy_fide.update(model, folder, out := tmp_path / str(number), time_limit=0.2, workers=1)
                files = [*(folder / own for own in update.unchanged), *(out / own for own in update.sample.labels)]
                updates.append((model, update))
                lines.append("\t".join(map(str, [model, *files])) + "\n")
    java(Path(__file__).with_name("CheckConfigurations.java"), put(tmp_path / "list", "".join(lines)), tmp_path / "out")
    verdicts = iter((tmp_path / "out").read_text(encoding="utf-8").splitlines())
    for model, update in updates:
        rows, concrete = dict(zip(update.sample.labels, update.sample, strict=True)), read_formula(model).concrete
        for label in [*update.unchanged, *rows]:
            valid, *product = next(verdicts).split("\t")
            assert valid == "true" and all(rows[label][name] == (name in product) for name in concrete), (model, label)
        if REFEREE.exists():
            write_sample(update.sample, plan := tmp_path / "plan.csv")
            put(
                plan, plan.read_text("utf-8").replace(";'", ";")
            )  # the referee knows no guard before a name such as +8%
            subprocess.run([sys.executable, REFEREE, model, tmp_path / "plan.csv"], check=True, capture_output=True)
    print(f"{sum(len(update.unchanged) for _, update in updates)} unchanged rows in {len(updates)} projects")
    assert len(updates) >= 10


def test_we_read_the_samples_of_yasa(tmp_path):
    model, output = SAMPLE_MODELS / "bicycle.xml", tmp_path / "yasa.csv"
    java("de.ovgu.featureide.fm.core.cli.FeatureIDECLI", "genconfig", "-a", "yasa", "-t", 2, "-fm", model, "-o", output)
    formula = read_formula(model)
    rows = {frozenset(name for name in row if row[name]) for row in read_sample(output, formula)}
    assert len(rows) > 4 and rows <= solutions(formula)
