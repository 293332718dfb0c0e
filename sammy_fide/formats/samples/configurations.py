"""Writing FeatureIDE's two formats for a single configuration: XML, and the list of selected features in `.config`."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from sammy_fide.formats.place import Place, listed
from sammy_fide.formats.samples.rows import rows
from sammy_fide.formats.table import FEATUREIDE_CONFIG
from sammy_fide.formats.xml_document import UNWRITABLE
from sammy_fide.model.encoding.encode import TreeFormula
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

LIST_SUFFIXES = FEATUREIDE_CONFIG.suffixes
"""FeatureIDE has had several for the same list of names."""

_ESCAPES = str.maketrans({character: f"&#{ord(character)};" for character in "\t\n\r"})
_ESCAPES |= str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_NOT_IN_CONFIG = re.compile('[\0-\x1f\x85\u2028\u2029\ufeff]|^"|^ | .*"|".* ')


def check_xml_names(names: Sequence[str], target: Place) -> None:
    _refuse_names(names, UNWRITABLE, "xml", target)


def check_config_names(names: Sequence[str], target: Place) -> None:
    _refuse_names(names, _NOT_IN_CONFIG, "config", target)


def _refuse_names(names: Sequence[str], forbidden: re.Pattern[str], format: str, target: Place) -> None:
    if refused := [name for name in names if forbidden.search(name)]:
        raise target.error(f"the {format} format cannot hold these names, but json can: {listed(refused)}")


def xml_files(sample: Sample, formula: Formula | None) -> Iterator[bytes]:
    """Every decided feature is given as a manual choice, so FeatureIDE finds the file valid as it is read.

    An undecided one is left out: listed with no state, it would be deselected.
    """
    names = [name.translate(_ESCAPES) for name in sample.features]
    manual = [[f'\t<feature name="{name}" manual="{un}selected"/>\n'.encode() for name in names] for un in ("un", "")]
    lines = np.array([[b""] * len(names), *manual], object)
    columns = np.arange(len(names))
    for selected, decided in rows(sample):
        body = b"".join(lines[selected.astype(np.intp) + decided, columns].tolist())
        yield b'<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n<configuration>\n%b</configuration>\n' % body


def config_files(sample: Sample, formula: Formula | None) -> Iterator[bytes]:
    """Composers apply the features in the order of the lines, which is the model's build order if it has one."""
    unlisted = left_out_of_config(formula)
    order = dict.fromkeys(formula.order) if isinstance(formula, TreeFormula) else {}
    rank = {name: position for position, name in enumerate(order)}
    wanted = [column for column, name in enumerate(sample.features) if name not in unlisted]
    columns = np.array(sorted(wanted, key=lambda column: rank.get(sample.features[column], len(rank))), np.intp)
    lines = np.array([config_line(sample.features[column]).encode() for column in columns], object)
    for selected, _ in rows(sample):
        yield b"".join(lines[selected[columns]].tolist())


def config_line(name: str) -> str:
    if " " in name:
        return f'"{name}"\n'
    return f" {name}\n" if name.startswith("#") else f"{name}\n"  # Only a # in the first column starts a comment.


def left_out_of_config(formula: Formula | None) -> frozenset[str]:
    """The abstract features, unless they are sampled."""
    return frozenset() if formula is None else formula._structural
