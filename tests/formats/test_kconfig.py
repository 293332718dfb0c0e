"""Kconfig's `.config` files, and the models that are made from its trees."""

import pytest

from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.model.errors import InputWarning
from sammy_fide.model.formula import Formula
from tests.formats.support import put, recorded_warnings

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


def model(names, *clauses):
    return Formula(len(names), clauses, {name: number for number, name in enumerate(names, 1)}, names)


def row(tmp_path, text, formula, name="p.config"):
    """In short: +A for selected, -A for deselected, and nothing for undecided."""
    (states,) = read_sample(put(tmp_path / name, text), formula)
    assert states.keys() <= formula.features.keys()
    return " ".join("-+"[states[name]] + name for name in formula.features if name in states)


@pytest.mark.parametrize(("prefix", "file", "read"), [("CONFIG_", "s/.config", "s"), ("", "config-6.1", "config-6.1")])
def test_a_whole_file(tmp_path, prefix, file, read):
    names = [prefix + name for name in ("PCI", "SMP", "FAT", "NFS", "NFS_MODULE", "HZ", "SWAP", "NUMA", "NEW")]
    put(tmp_path / file, KCONFIG)
    with recorded_warnings() as messages:
        (states,) = read_sample(tmp_path / read, model(names, [-8, 2]))
    expected = dict(PCI=True, SMP=False, FAT=True, NFS=False, NFS_MODULE=True, HZ=True, SWAP=False, NUMA=False)
    assert states == {prefix + name: state for name, state in expected.items()} | {"CONFIG_HOST": True}
    assert len(messages) == 1 and messages[0].endswith(f'(=m) count as selected: "{prefix}FAT"')


def test_a_feature_may_be_named_like_a_setting(tmp_path):
    assert row(tmp_path, "CORES=4\n", model(["CORES=4", "B"])) == "+CORES=4 -B"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("# CONFIG_DMA is not set", "-DMA"),
        ("# CONFIG_DMA is not set, as it hangs", "-DMA"),
        ("#   CONFIG_DMA is not set", "+DMA"),
        ("#CONFIG_DMA is not set", "+DMA"),
        ("  # CONFIG_DMA is not set", "+DMA"),
        ("# DMA is not set", "+DMA"),
        ("# CONFIG_DMA=n", "+DMA"),
        ("CONFIG_DMA=n # hangs", "-DMA"),
        ("CONFIG_DMA=n\t", "-DMA"),
        ("CONFIG_DMA=no", "-DMA"),
        ("CONFIG_DMA=0", "+DMA"),
        ('CONFIG_DMA="n" # a text', "+DMA"),
        ('CONFIG_DMA=""', "+DMA"),
    ],
)
def test_comments_and_values(tmp_path, line, expected):
    assert row(tmp_path, f"CONFIG_DMA=y\n{line}\n", model(["DMA"])) == expected


def test_another_prefix(tmp_path):
    assert row(tmp_path, "BR2_A=y # first\n# BR2_B is not set\n", model(["BR2_A", "BR2_B"])) == "+BR2_A -BR2_B"


@pytest.mark.parametrize(
    ("header", "cache", "expected"),
    [
        ("", "n", "-CACHE +WAYS"),
        ("# Busybox version: 1.2\n", "n", "-CACHE -WAYS"),
        ("# Busybox\n", "y", "+CACHE +WAYS"),
    ],
)
def test_busybox_writes_0_for_an_option_that_is_ruled_out(tmp_path, header, cache, expected):
    assert (
        row(tmp_path, f"{header}CONFIG_CACHE={cache}\nCONFIG_WAYS=0\n", model(["CACHE", "WAYS"], [-2, 1])) == expected
    )


VALUES = model(
    ["UART", "IO=n", "IO=0x3F8", "IO=2f8", "TTY=n", "TTY=", "TTY=tty S0", "TTY=nonempty"], [1, 2], [-2, -3], [-2, -4]
)


@pytest.mark.parametrize(
    ("line", "selected"),
    [
        ("CONFIG_IO=0x3f8", "IO=0x3F8"),
        ("CONFIG_IO=0x02F8 # COM2", "IO=2f8"),
        ("# CONFIG_IO is not set", "IO=n"),
        ('CONFIG_TTY="tty S0"', "TTY=tty S0"),
        ('CONFIG_TTY=""', "TTY="),
        ('CONFIG_TTY="n"', "TTY=nonempty"),
    ],
)
def test_a_value_selects_its_feature_and_no_other(tmp_path, line, selected):
    (states,) = read_sample(put(tmp_path / "p.config", f"# Automatically generated\n{line}\nCONFIG_UART=y\n"), VALUES)
    option = selected.partition("=")[0]
    assert states == {"UART": True} | {name: name == selected for name in VALUES.features if name.startswith(option)}


def test_a_value_that_is_left_out_or_that_the_model_lacks(tmp_path):
    header = "# Automatically generated\n"
    assert row(tmp_path, header + "CONFIG_UART=n\n", VALUES) == "-UART +IO=n -IO=0x3F8 -IO=2f8"
    with pytest.warns(InputWarning, match='the model lacks these values.*"IO=0x100"'):
        assert row(tmp_path, header + "CONFIG_UART=y\nCONFIG_IO=0x100\n", VALUES) == "+UART -IO=n"


def test_the_first_setting_may_be_a_feature(tmp_path):
    formula = model(["CONFIG_HZ=100", "CONFIG_HZ=300", "CONFIG_RTC"])
    assert row(tmp_path, "CONFIG_HZ=300\nCONFIG_RTC=y\n", formula) == "-CONFIG_HZ=100 +CONFIG_HZ=300 +CONFIG_RTC"


@pytest.mark.parametrize(
    ("name", "options", "warns"),
    [
        ("s/arm_defconfig", "ABC", True),
        ("s/defconfig", "ABCD", False),
        ("s/p.config", "A", True),
        ("s/p.config", "ABC", False),
    ],
)
def test_a_defconfig_is_no_whole_product(tmp_path, name, options, warns):
    put(tmp_path / name, "".join(f"CONFIG_{option}=y\n" for option in options))
    with recorded_warnings() as messages:
        assert list(read_sample(tmp_path / "s", model("ABCD"))) == [dict.fromkeys(options, True)]
    assert ["defaults" in message and "expand the file first" in message for message in messages] == [True] * warns


TYPED = """c 1 CONFIG_RTC bool
c 2 CONFIG_HAS_IO hidden_bool
c 3 CONFIG_SLAB choice_bool
c 4 CONFIG_MOTD nonbool "a bool, or two"
c 5 GHOST_BOOL_1_CONFIG_MOTD ghost_bool CONFIG_MOTD "hi"
c 6 Spare wheel
p cnf 6 0
"""


def test_kclause_types_are_no_part_of_the_names(tmp_path):
    formula = read_formula(put(tmp_path / "m.dimacs", TYPED))
    names = ["CONFIG_RTC", "CONFIG_HAS_IO", "CONFIG_SLAB", "CONFIG_MOTD", "GHOST_BOOL_1_CONFIG_MOTD", "Spare wheel"]
    assert list(formula.features) == names
    by_featureide = put(tmp_path / "s.csv", "Configuration;CONFIG_RTC bool;CONFIG_SLAB choice_bool\n0;+;-\n")
    assert list(read_sample(by_featureide, formula)) == [{"CONFIG_RTC": True, "CONFIG_SLAB": False}]


@pytest.mark.parametrize(
    ("other", "names"), [("Return int", ["Return bool", "Return int"]), ("B bool", ["Return", "B"])]
)
def test_bool_alone_is_a_type_only_if_every_name_has_one(tmp_path, other, names):
    assert (
        list(read_formula(put(tmp_path / "m.dimacs", f"c 1 Return bool\nc 2 {other}\np cnf 2 0\n")).features) == names
    )


def test_our_own_names_may_look_typed(tmp_path):
    names = '{"CONFIG_A bool": 1, "CONFIG_A nonbool %41": 2}'
    text = f'{{"num_variables": 2, "num_concrete_features": 2, "cnf_clauses": [], "labels": {names}}}'
    convert(put(tmp_path / "m.scm.json", text), tmp_path / "out.dimacs")
    assert list(read_formula(tmp_path / "out.dimacs").features) == ["CONFIG_A bool", "CONFIG_A nonbool %41"]
