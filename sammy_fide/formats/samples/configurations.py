"""FeatureIDE's two formats for a single configuration: XML, and the list of selected features in `.config`."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sammy_fide.formats.samples.rows import NamedRows, Spelling, rows
from sammy_fide.formats.source import Place, Source, listed, quoted
from sammy_fide.formats.xml_document import UNWRITABLE, line_of, parse_xml
from sammy_fide.model.encode import TreeFormula
from sammy_fide.model.formula import Formula
from sammy_fide.model.sample import Sample

_ESCAPES = str.maketrans({character: f"&#{ord(character)};" for character in "\t\n\r"})
_ESCAPES |= str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_NOT_IN_CONFIG = re.compile('[\0-\x1f\x85\u2028\u2029\ufeff]|^"|^ | .*"|".* ')
_CONFIG_WORD = re.compile(r'"([^"]+)"(?![^ \t])|([^ \t"][^ \t]*)|(")')
_KCONFIG = re.compile(r"\w+=[ym]|# \w+ is not set")


def check_configuration_names(names: Sequence[str], format: str, target: Place) -> None:
    forbidden = UNWRITABLE if format == "xml" else _NOT_IN_CONFIG
    if refused := [name for name in names if forbidden.search(name)]:
        raise target.error(f"the {format} format cannot hold these names, but json can: {listed(refused)}")


def xml_files(sample: Sample) -> Iterator[bytes]:
    """Every decided feature is given as a manual choice, so FeatureIDE finds the file valid as it is read."""
    states = ("", ' manual="unselected"', ' manual="selected"')
    names = [name.translate(_ESCAPES) for name in sample.features]
    lines = np.array([[f'\t<feature name="{name}"{state}/>\n'.encode() for name in names] for state in states], object)
    columns = np.arange(len(names))
    for selected, decided in rows(sample):
        body = b"".join(lines[selected.astype(np.intp) + decided, columns].tolist())
        yield b'<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n<configuration>\n%b</configuration>\n' % body


def config_files(sample: Sample, formula: Formula | None) -> Iterator[bytes]:
    unlisted = _left_out_of_config(formula)
    wanted = np.array([name not in unlisted for name in sample.features], np.bool_)
    lines = np.array([_config_line(name).encode() for name in sample.features], object)
    for selected, _ in rows(sample):
        yield b"".join(lines[selected & wanted].tolist())


def _config_line(name: str) -> str:
    if " " in name:
        return f'"{name}"\n'
    return f" {name}\n" if name.startswith("#") else f"{name}\n"  # Only a # in the first column starts a comment.


def _left_out_of_config(formula: Formula | None) -> frozenset[str]:
    """The abstract features, unless they are sampled."""
    if formula is None:
        return frozenset()
    formula = formula._whole or formula  # An ignored feature is still part of the product.
    return frozenset(formula.abstract if isinstance(formula, TreeFormula) else formula.features) - {*formula.concrete}


def read_configurations(sources: Iterable[tuple[Source, str]], formula: Formula | None) -> Sample:
    """One row for each source, which comes with its format."""
    table, spelling, unlisted = NamedRows(), Spelling(formula), _left_out_of_config(formula)
    for source, format in sources:
        if format == "xml":
            _add_xml(source, table, spelling)
        else:
            if formula and len(table.columns) < len(formula.features):
                table.place(formula.features)
            table.add(_config_names(source, spelling), None, unlisted)
    return table.sample()


def _add_xml(source: Source, table: NamedRows, spelling: Spelling) -> None:
    root = parse_xml(source)
    if root.tag != "configuration":
        raise source.unknown_format(
            f"this is not a sample: the root element is <{root.tag}>, not <configuration>", line_of(root)
        )
    states: dict[str, str] = {}
    for element in root.iter("feature"):
        name = spelling(element.get("name", ""))
        if not name:
            raise source.error("<feature> has no name", line_of(element))
        said = {element.get("manual"), element.get("automatic"), states.get(name)} - {None, "undefined"}
        if unknown := said - {"selected", "unselected"}:
            cause = f"{quoted(str(unknown.pop()))} is not selected, unselected or undefined"
            raise source.error(cause, line_of(element))
        if len(said) > 1:
            raise source.error(f"{quoted(name)} is both selected and unselected", line_of(element))
        states[name] = str(said.pop()) if said else "undefined"
    table.place(states)
    selected = [name for name, state in states.items() if state == "selected"]
    table.add(selected, [name for name, state in states.items() if state == "unselected"])


def _config_names(source: Source, spelling: Spelling) -> Iterator[str]:
    for number, line in enumerate(source.text.split("\n"), 1):
        if _KCONFIG.fullmatch(line) and line not in spelling:
            raise source.error("this is a Kconfig file, not FeatureIDE's .config, which lists feature names", number)
        if line.startswith("#"):
            continue
        whole = line.strip(" \t")
        if whole and whole in spelling and not whole.startswith('"'):
            yield spelling(whole)
            continue
        for in_quotes, bare, stray in _CONFIG_WORD.findall(line):
            if stray:
                raise source.error(f"a quotation mark is not closed in {quoted(line)}", number)
            yield spelling(in_quotes or bare)
