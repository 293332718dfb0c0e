"""Files that hold one configuration: FeatureIDE's and Kconfig's."""

import random

import pytest

from sammy_fide.formats import InputWarning, convert, read_formula, read_sample, write_sample
from sammy_fide.model.choices import Choices
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample
from tests.formats.generators import configurations, random_model, write_model
from tests.formats.support import put, quiet, recorded_warnings, uvl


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
    expected = []
    for number in range(6):
        states = {name: rng.choice((True, False, *[None] * 4)) for name in formula.features if rng.random() < 0.85}
        put(tmp_path / f"s/{number}.xml", saved(rng.choice(("configuration", "extendedConfiguration")), **states))
        fitting = [row for row in valid if all(state in (None, name in row) for name, state in states.items())]
        forced = frozenset.intersection(*fitting) if fitting else ()
        expected.append({name: name in forced if state is None else state for name, state in states.items()})
    assert list(read_sample(tmp_path / "s", formula)) == expected


def test_what_only_search_shows_to_be_forced_is_on_and_named(tmp_path):
    formula = read_formula(put(tmp_path / "m.uvl", uvl("A => (B | C)", "A => (B | !C)")))
    for name, text in (("p.xml", saved(R=True, A=True, B=None, C=None)), ("p.config", "R\nA\n")):
        with pytest.warns(InputWarning, match=rf'{name}: not ticked, but selected .*: "B"$'):
            assert list(read_sample(put(tmp_path / name, text), formula)) == [dict(R=True, A=True, B=True, C=False)]


def test_an_assumption_does_not_change_what_a_file_means(tmp_path):
    formula = read_formula(put(tmp_path / "m.uvl", uvl()), choices=Choices(ignore=("B",), assume=("A",)))
    assert list(read_sample(put(tmp_path / "p.config", "R\n"), formula)) == [dict(R=True, A=False, B=False, C=False)]


def test_a_mixed_folder_converts_whole_without_a_model(tmp_path):
    put(tmp_path / "s/a.xml", saved(A=True, B=None))
    put(tmp_path / "s/b.xml", saved("extendedConfiguration", A=None, B=True))
    convert(tmp_path / "s", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "Configuration;A;B\n0;+;-\n1;-;+\n"


def test_writing_undecided_cells_warns(tmp_path):
    with pytest.warns(InputWarning, match="xml format cannot hold undecided cells"):
        write_sample(Sample.from_configurations("AB", [{"A": False}]), tmp_path / "s", "xml")
    assert list(read_sample(tmp_path / "s")) == [{"A": False}]


KCONFIG = """#
# Automatically generated file
#
CONFIG_PCI=y
# CONFIG_SMP\xa0is not set
CONFIG_FAT=m
CONFIG_NFS=m
CONFIG_HZ=250
CONFIG_HOST="a b"
CONFIG_SWAP=y
CONFIG_SWAP=n
"""


@pytest.mark.parametrize(
    ("prefix", "file", "read"),
    [("CONFIG_", "s/.config", "s"), ("", "s/arm_defconfig", "s"), ("", "config-6.1", "config-6.1")],
)
def test_kconfig(tmp_path, prefix, file, read):
    names = [prefix + name for name in ("PCI", "SMP", "FAT", "NFS", "NFS_MODULE", "HZ", "SWAP", "NUMA", "NEW")]
    formula = Formula(9, [[-8, 2]], {name: number for number, name in enumerate(names, 1)}, names)
    put(tmp_path / file, KCONFIG)
    with recorded_warnings() as messages:
        (row,) = read_sample(tmp_path / read, formula)
    expected = dict(PCI=True, SMP=False, FAT=True, NFS=False, NFS_MODULE=True, SWAP=False, NUMA=False)
    assert row == {prefix + name: state for name, state in expected.items()}
    assert messages[0].endswith(f'(=m) count as selected: "{prefix}FAT"')
    assert messages[1].endswith(f'left undecided: "{prefix}HZ", "CONFIG_HOST"')


def test_a_feature_may_be_named_like_a_setting(tmp_path):
    formula = Formula(2, [], {"CORES=4": 1, "B": 2}, ["CORES=4", "B"])
    assert list(read_sample(put(tmp_path / "p.config", "CORES=4\n"), formula)) == [{"CORES=4": True, "B": False}]
