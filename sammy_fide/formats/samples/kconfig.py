"""The `.config` files of Kconfig, which Linux, BusyBox and their like are built from."""

import re
from collections.abc import Iterator

from sammy_fide.formats.samples.rows import Spelling
from sammy_fide.formats.source import Input, Source, listed, quoted
from sammy_fide.model.formula import Formula

_SETTING = re.compile(r"(\w+)\s*=\s*(.*)|#\s*(\w+)\s+is\s+not\s+set")
_TELLING = re.compile(r'CONFIG_\w+\s*=.*|[A-Z]\w*\s*=\s*(?:[ymn]|-?[0-9]\w*|".*"|)|#\s*[A-Z]\w*\s+is\s+not\s+set')
_STATES = {"y": True, "n": False, "m": True}
_MODULE = "_MODULE"


def is_kconfig_file(file: Input, formula: Formula | None) -> bool:
    return is_kconfig(file.beginning, Spelling.of_model(formula))


def is_kconfig(text: str, spelling: Spelling) -> bool:
    """Told by the first line that is no comment. A feature's name may look like a setting, such as `CORES=4`."""
    has_unset = False
    for line in map(str.strip, text.split("\n")):
        if line.startswith("#"):
            has_unset = has_unset or (_TELLING.fullmatch(line) is not None and line not in spelling)
        elif line:
            return line not in spelling and _TELLING.fullmatch(line) is not None
    return has_unset


def read_kconfig(source: Source, spelling: Spelling) -> dict[str, bool]:
    """The options that are on or off. Of two lines for one option the later counts, as in Kconfig."""
    values = dict(_settings(source, spelling))
    states: dict[str, bool] = {}
    modules: list[str] = []
    for name, value in values.items():
        if value not in _STATES:
            continue
        if name + _MODULE in spelling and name + _MODULE not in values:  # The model has a feature for each of y and m.
            states |= {name: value == "y", name + _MODULE: value == "m"}
        else:
            states[name] = _STATES[value]
            modules += [name] if value == "m" else []
    if modules:
        source.warn(f"options that are built as modules (=m) count as selected: {listed(modules)}")
    if others := [name for name, value in values.items() if value not in _STATES]:
        source.warn(f"options with a number or a text are left undecided: {listed(others)}")
    return states


def _settings(source: Source, spelling: Spelling) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(map(str.strip, source.text.split("\n")), 1):
        if setting := _SETTING.fullmatch(line):
            name = setting[1] or setting[3]
            bare = name.removeprefix("CONFIG_")  # Models come with the prefix and without.
            yield bare if name not in spelling and bare in spelling else name, "n" if setting[3] else setting[2]
        elif line and not line.startswith("#"):
            raise source.error(f'expected a Kconfig line such as "CONFIG_A=y", not {quoted(line)}', number)
