import json
import random
from decimal import Decimal

import pytest

from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.model.errors import InputError
from sammy_fide.model.feature_model import Feature, FeatureModel, Group
from tests.formats.equivalence import equivalent
from tests.formats.generators import AWKWARD_NAMES, configurations, random_model, solutions, write_model
from tests.formats.support import SAMPLE_MODELS, parsed, products, put, quiet, recorded_warnings, xml

pytestmark = quiet
FORMATS = ("xml", "uvl", "dimacs", "scm.json")
BICYCLE = SAMPLE_MODELS / "bicycle.xml"


def outline(model):
    return [(f.name, level, f.abstract, f.hidden, f.description, f.attributes) for f, level in model.root.walk()]


@pytest.mark.parametrize("seed", range(60))
def test_random_models_with_awkward_names_survive_any_chain_of_writers(tmp_path, seed):
    model = random_model(seed, names=AWKWARD_NAMES)
    names, expected = [feature.name for feature in model.features()], configurations(model)
    path = write_model(model, tmp_path / ("start.uvl", "start.xml")[seed % 2])
    for step, format in enumerate(random.Random(seed).sample(FORMATS * 2, 8)):
        assert solutions(read_formula(path), names) == expected
        convert(path, path := tmp_path / f"{step}.{format}")
    assert solutions(read_formula(path), names) == expected


@pytest.mark.parametrize("seed", range(30))
def test_trees_keep_order_flags_descriptions_and_attributes(tmp_path, seed):
    rng, model = random.Random(seed), random_model(seed, 12, AWKWARD_NAMES)
    texts = [name for name in AWKWARD_NAMES if name == name.strip()]
    record = {"type": "double", "value": Decimal("2.5"), "unit": "€", "configurable": True}
    for feature in model.features():
        feature.description = rng.choice(["", *texts])
        values = [True, False, Decimal(-3), Decimal("0.10"), rng.choice(AWKWARD_NAMES), record]
        feature.attributes = {key: rng.choice(values) for key in rng.sample(AWKWARD_NAMES, 2)}
    path = write_model(model, tmp_path / "start.uvl")
    for name in ("a.xml", "b.uvl", "c.xml"):
        convert(path, path := tmp_path / name)
        assert outline(parsed(path)) == outline(model)


RICH = xml(
    '<and name="R" abstract="true"><description>d</description><attribute name="p" type="long" value="1"/>'
    '<feature name="a.b" hidden="true"><graphics key="k" value="v"/></feature></and>',
    "<description>why</description><tags>t</tags><var>a.b</var>",
).replace("</featureModel>", '<featureOrder userDefined="true"><feature name="a.b"/></featureOrder></featureModel>')


@pytest.mark.parametrize(
    ("format", "named"),
    [
        ("xml", ["editor settings"]),
        ("uvl", ['names "a.b"', "descriptions and tags of constraints", "feature order"]),
        ("dimacs", ["the tree, hidden flags, descriptions, attributes, tags, the user-defined"]),
        ("scm.json", ["the tree, hidden flags"]),
    ],
)
def test_what_is_lost_is_named(tmp_path, format, named):
    with recorded_warnings() as messages:
        convert(put(tmp_path / "rich.xml", RICH), tmp_path / "out", to=format)
    assert all(any(words in message for message in messages) for words in named)


def test_xml_keeps_the_order_and_the_notes_on_constraints(tmp_path):
    convert(put(tmp_path / "rich.xml", RICH), tmp_path / "out.xml")
    model = parsed(tmp_path / "out.xml")
    assert (model.order, model.constraints[0].description, model.constraints[0].tags) == (["a.b"], "why", "t")


def test_nothing_is_said_when_nothing_is_lost(tmp_path):
    with recorded_warnings() as messages:
        convert(BICYCLE, tmp_path / "a.xml")
        convert(SAMPLE_MODELS / "coffee-machine.uvl", tmp_path / "b.uvl")
    assert not messages


def test_rich_uvl_attributes_are_named_when_xml_drops_them(tmp_path):
    with recorded_warnings() as messages:
        convert(put(tmp_path / "m.uvl", "features\n R {sizes [1, 2], ok}"), tmp_path / "m.xml")
    assert '"sizes"' in messages[0]
    assert parsed(tmp_path / "m.xml").root.attributes == {"ok": True}


@quiet
def test_dimacs_keeps_abstract_features(tmp_path):
    for seed in range(20):
        before = read_formula(source := write_model(random_model(seed, 8, AWKWARD_NAMES), tmp_path / "m.uvl"))
        convert(source, tmp_path / "m.dimacs")
        after = read_formula(tmp_path / "m.dimacs")
        assert (list(after.features), after.concrete) == (list(before.features), before.concrete)


def test_scm_keeps_abstract_features_behind_the_concrete_ones(tmp_path):
    convert(BICYCLE, tmp_path / "m.json")
    before, after = read_formula(BICYCLE), read_formula(tmp_path / "m.json")
    assert (list(after.features), after.concrete) == (list(before.features), before.concrete)
    assert after.concrete_variables == list(range(1, len(before.concrete) + 1))


@pytest.mark.parametrize("format", FORMATS)
def test_aliases_and_negative_labels(tmp_path, format):
    labels = {"a": 1, "same": 1, "opposite": -1, "b": -2}
    scm = {"num_variables": 3, "num_concrete_features": 2, "labels": labels, "cnf_clauses": [[1, 3], [-3, 2]]}
    convert(put(tmp_path / "in.json", json.dumps(scm)), tmp_path / "out", format)
    assert solutions(read_formula(tmp_path / "out"), labels) == solutions(read_formula(tmp_path / "in.json"))


def wide_group(size, lower, upper):
    return FeatureModel(Feature("R", [Group("cardinality", [Feature(f"F{i}") for i in range(size)], lower, upper)]))


def test_a_cardinality_with_millions_of_clauses_still_fits_in_xml(tmp_path):
    model = wide_group(24, 3, 11)
    assert equivalent(model, parsed(write_model(model, tmp_path / "m.xml")))


def test_a_cardinality_too_large_for_xml_is_refused_by_name(tmp_path):
    source = write_model(wide_group(3000, 1000, 2000), tmp_path / "m.uvl")
    with pytest.raises(InputError, match='under "R" is too large'):
        convert(source, tmp_path / "m.xml")
    assert list(tmp_path.iterdir()) == [source]


def test_names_that_xml_forbids_are_refused_and_the_old_file_stays(tmp_path):
    target = put(tmp_path / "m.xml", "old")
    with pytest.raises(InputError, match=r'"bell\\x07"'):
        convert(put(tmp_path / "m.cnf", "c 1 bell\a\np cnf 1 0"), target)
    assert target.read_text() == "old"


@pytest.mark.parametrize(
    ("name", "to", "start"),
    [
        ("m.UVL", None, b"//"),
        ("m.cnf", None, b"c 1"),
        ("m.xml", "DIMACS", b"c 1"),
        ("m.scm.json.xz", None, b"\xfd7zXZ"),
        ("m.xml.gz", None, b"\x1f\x8b"),
    ],
)
def test_the_target_format_comes_from_the_suffix_unless_it_is_given(tmp_path, name, to, start):
    convert(BICYCLE, tmp_path / name, to)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert products(tmp_path / name) == products(BICYCLE)


@pytest.mark.parametrize(("name", "to", "cause"), [("m.txt", None, "--to"), ("m", "csv", "a model converts to")])
def test_an_unknown_target_format(tmp_path, name, to, cause):
    with pytest.raises(InputError, match=cause):
        convert(BICYCLE, tmp_path / name, to)


def test_the_input_is_never_overwritten(tmp_path):
    path = put(tmp_path / "m.xml", RICH)
    with pytest.raises(InputError, match="would overwrite the input"):
        convert(path, path, "uvl")


@pytest.mark.parametrize(
    "text",
    [
        '// sammy-fide format 1: percent-encoded\nfeatures\n\t"a%2Eb %2541"\n',
        "c sammy-fide format 1: percent-encoded\nc 1 a%2Eb %2541\np cnf 1 1\n1 0\n",
    ],
)
def test_stored_encoded_names_stay_readable(tmp_path, text):
    assert products(put(tmp_path / "m", text)) == {"a.b %41"}
