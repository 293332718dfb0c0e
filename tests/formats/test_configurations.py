"""Files that hold one configuration, as FeatureIDE saves them."""

import random
from itertools import combinations

import pytest

import sammy_fide
from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import write_sample
from sammy_fide.model.errors import InputWarning
from sammy_fide.model.sample import Sample
from sammy_fide.model.scope import Scope
from tests.formats.generators import configurations, random_model, write_model
from tests.formats.support import put, quiet, uvl, xml


def saved(root="configuration", **states):
    """As FeatureIDE saves it: a state is True, False or None."""
    attributes = {True: ' manual="selected"', False: ' automatic="unselected"', None: ""}
    features = "".join(f'<feature name="{name}"{attributes[state]}/>' for name, state in states.items())
    return f"<{root}>{features}</{root}>"


@quiet
@pytest.mark.parametrize("seed", range(40))
def test_no_state_is_off_unless_forced_on_and_no_mention_is_undecided(tmp_path, seed):
    rng, model = random.Random(seed), random_model(seed, 8)
    formula, valid = read_formula(write_model(model, tmp_path / "m.uvl")), configurations(model)
    files = []
    for number in range(6):
        states = {name: rng.choice((True, False, *[None] * 4)) for name in formula.features if rng.random() < 0.85}
        put(tmp_path / f"s/{number}.xml", saved(rng.choice(("configuration", "extendedConfiguration")), **states))
        files.append(states)
    for states, read in zip(files, read_sample(tmp_path / "s", formula), strict=True):
        given = {name: state for name, state in states.items() if state is not None}
        unticked = states.keys() - given.keys()

        def forced_by(part, given=given, unticked=unticked):
            fitting = [row for row in valid if all(given[name] == (name in row) for name in part)]
            return unticked.intersection(*fitting) if fitting else None

        if (forced := forced_by(given)) is not None:
            assert read == {name: name in forced for name in unticked} | given
            continue
        # The file contradicts the model. Whatever is not off is demanded by choices that agree with the model.
        parts = (part for size in range(len(given) + 1) for part in combinations(given, size))
        not_off = {name for name in unticked if read.get(name) is not False}
        assert given.items() <= read.items() and read.keys() <= states.keys()
        assert not_off <= set().union(*filter(None, map(forced_by, parts)))
        assert all(read[name] for name in forced_by(()) or ())
        assert states.keys() & set(formula.concrete) <= read.keys()


HOUSE = uvl(
    members=[
        *("Roof {abstract}", "\talternative", "\t\tPitched {abstract}", "\t\t\tor", "\t\t\t\tSlate", "\t\t\t\tReed"),
        *("\t\tLevel {abstract}", "\t\t\tor", "\t\t\t\tGravel", "\t\t\t\tTurf"),
        *("Garden", "\toptional", "\t\tWater {abstract}", "\t\t\tor", "\t\t\t\tPond", "\t\t\t\tWell"),
    ]
)


@quiet
@pytest.mark.parametrize("kind", ["xml", "config"])
def test_a_conflict_is_blamed_and_repaired_where_it_is(tmp_path, kind):
    formula, ticked = read_formula(put(tmp_path / "m.uvl", HOUSE)), ("Slate", "Turf", "Pond")
    text = saved(**{name: name in ticked or None for name in formula.features}) if kind == "xml" else "\n".join(ticked)
    path = put(tmp_path / f"p.{kind}", text)
    fault = sammy_fide.verify(formula, path).faults[0]
    assert "exactly 1 of Pitched, Level" in fault and "root" not in fault and "Pond" not in fault
    result = sammy_fide.sample(formula, extend=path, workers=1)
    kept = {name for name in formula.concrete if result.sample[0][name]}
    assert kept in ({"R", "Garden", "Pond", "Slate"}, {"R", "Garden", "Pond", "Turf"})
    assert [repair.changed for repair in result.reuse.repairs] in ([("Slate",)], [("Turf",)])


def test_config_files_follow_the_build_order(tmp_path):
    tree = '<and name="R" abstract="true">' + "".join(f'<feature name="{name}"/>' for name in "ABCD") + "</and>"
    for is_defined, expected in (("true", "D\nB\nA\nC\n"), ("false", "A\nB\nC\nD\n")):
        order = "".join(f'<feature name="{name}"/>' for name in "DRBD")
        text = xml(tree).replace(
            "</struct>", f'</struct><featureOrder userDefined="{is_defined}">{order}</featureOrder>'
        )
        formula = read_formula(put(tmp_path / "m.xml", text), scope=Scope(ignore=("B",)))
        sample = Sample.from_configurations("RABCD", [dict.fromkeys("RABCD", True)])
        write_sample(sample, tmp_path / is_defined, "config", formula)
        assert (tmp_path / is_defined / "00001.config").read_text() == expected


def test_what_only_search_shows_to_be_forced_is_on_and_named(tmp_path):
    formula = read_formula(put(tmp_path / "m.uvl", uvl("A => (B | C)", "A => (B | !C)")))
    for name, text in (("p.xml", saved(R=True, A=True, B=None, C=None)), ("p.config", "R\nA\n")):
        with pytest.warns(InputWarning, match=rf'{name}: not ticked, but selected .*: "B"$'):
            assert list(read_sample(put(tmp_path / name, text), formula)) == [dict(R=True, A=True, B=True, C=False)]


def test_an_assumption_does_not_change_what_a_file_means(tmp_path):
    formula = read_formula(put(tmp_path / "m.uvl", uvl()), scope=Scope(ignore=("B",), assume=("A",)))
    assert list(read_sample(put(tmp_path / "p.config", "R\n"), formula)) == [dict(R=True, A=False, B=False, C=False)]


def test_a_mixed_folder_converts_whole_without_a_model(tmp_path):
    put(tmp_path / "s/a.xml", saved(A=True, B=None))
    put(tmp_path / "s/b.xml", saved("extendedConfiguration", A=None, B=True))
    convert(tmp_path / "s", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "Configuration;A;B\na.xml;+;-\nb.xml;-;+\n"


def test_writing_undecided_cells_warns(tmp_path):
    with pytest.warns(InputWarning, match="xml format cannot hold undecided cells"):
        write_sample(Sample.from_configurations("AB", [{"A": False}]), tmp_path / "s", "xml")
    assert list(read_sample(tmp_path / "s")) == [{"A": False}]
