"""The `.config` files of Kconfig, which Linux, BusyBox and their like are built from."""

import re
from collections.abc import Iterable, Iterator

from sammy_fide.formats.place import listed, quoted
from sammy_fide.formats.samples.rows import Spelling
from sammy_fide.formats.source import Input, Source
from sammy_fide.formats.table import has_suffix
from sammy_fide.model.formula import Formula

_PREFIX = "CONFIG_"
_ASSIGNMENT = re.compile(r"\s*+(\w++)\s*+=\s*+(.*)")
_UNSET = re.compile(r"#[ \xa0](\w++)[ \xa0]is[ \xa0]not[ \xa0]set")  # Any other comment is prose, however alike.
_TELLING = re.compile(r'CONFIG_\w+\s*=.*|[A-Z]\w*+\s*+=\s*+(?:[ymn]|-?[0-9]\w*+|".*"|)(?:\s*+#.*)?')
_TEXT = re.compile(r'"((?:[^"\\]|\\.)*)"')
_WORD = re.compile(r"[^\s#]*")
_HEX = re.compile(r"(0x)?([0-9a-f]+)", re.IGNORECASE)
_GENERATED = re.compile(r"^#.{0,20}automatically generated", re.IGNORECASE | re.MULTILINE)
_BY_BUSYBOX = re.compile(r"^#.{0,20}busybox", re.IGNORECASE | re.MULTILINE)
_TRISTATE = ("y", "m", "n")
_MODULE = "_MODULE"
_ANY_OTHER_TEXT = "nonempty"  # as KconfigReader calls the values that a tree does not mention


def is_kconfig_file(file: Input, formula: Formula | None) -> bool:
    return is_kconfig(file.beginning, Spelling.of_model(formula))


def is_kconfig(text: str, spelling: Spelling) -> bool:
    """Told by the first line that is neither a comment nor a feature, whose name may look like `CORES=4`."""
    has_unset = has_setting = False
    for line in map(str.strip, text.split("\n")):
        if line.startswith("#"):
            has_unset = has_unset or bool(
                (unset := _UNSET.match(line)) and unset[1][0].isupper() and line not in spelling
            )
        elif line:
            if not _TELLING.fullmatch(line):
                return False
            if line not in spelling:
                return True
            has_setting = True
    return has_unset or (has_setting and _GENERATED.search(text) is not None)


def is_defconfig(source: Source, num_set: int, num_open: int) -> bool:
    """Whether the file seems to hold only what differs from the defaults, by its name or by how much it leaves open."""
    return has_suffix(source.file or "", ("defconfig",)) or (num_open >= num_set and not _GENERATED.search(source.text))


class Options:
    """How a model spells the options of Kconfig.

    An option is one feature, or two with `A_MODULE` for m, or one for each value: `PORT=n`, `PORT=80`, `PORT=443`.
    The names may lack the prefix `CONFIG_`.
    """

    def __init__(self, features: Iterable[str], spelling: Spelling) -> None:
        self._spelling = spelling
        self._values: dict[str, dict[str, str]] = {}  # by option and value: the feature
        for feature in features:
            option, equals, value = feature.partition("=")
            if equals:
                self._values.setdefault(option, {})[value] = feature
        self.unset_features = [values["n"] for values in self._values.values() if "n" in values]
        """The features that say of an option with values that it has none."""

    def read(self, source: Source) -> tuple[dict[str, bool], list[str]]:
        """The states of the features, and the features that are selected unless those states rule them out.

        Of two lines for one option the later counts, as in Kconfig. BusyBox writes `0` or `""` for an option whose
        dependencies fail, where other trees leave the line out, so there these values alone select nothing.
        """
        settings = {self._option(name): value for name, value in _settings(source)}
        fillers = ("0", '""') if _BY_BUSYBOX.search(source.text) else ()
        states: dict[str, bool] = {}
        doubtful, modules, unlisted = [], [], []
        for option, value in settings.items():
            if not value:
                continue
            if values := self._values.get(option):
                if chosen := _feature_of(value, values):
                    if value not in fillers:
                        states |= {feature: feature == chosen for feature in values.values()}
                    else:
                        states |= {
                            feature: False for key, feature in values.items() if key != "n" and feature != chosen
                        }
                        doubtful.append(chosen)
                elif value in _TRISTATE:
                    states |= dict.fromkeys(values.values(), False)
                elif value not in fillers:
                    states |= {values["n"]: False} if "n" in values else {}
                    unlisted.append(f"{option}={value}")
                if option not in self._spelling:
                    continue
            if value in fillers:
                doubtful.append(option)
            elif value in _TRISTATE and option + _MODULE in self._spelling and option + _MODULE not in settings:
                states |= {option: value == "y", option + _MODULE: value == "m"}
            elif value == "m" and values and "m" in values:
                states[option] = "y" in values  # Without a feature for y, the option's own feature stands for y.
            else:
                states[option] = value != "n"
                modules += [option] if value == "m" else []
        if modules:
            source.warn(f"options that are built as modules (=m) count as selected: {listed(modules)}")
        if unlisted:
            cause = "the model lacks these values, so its own stay undecided, and a kept row gets one of those"
            source.warn(f"{cause}: {listed(unlisted)}")
        return states, doubtful

    def _option(self, name: str) -> str:
        return next(
            (own for own in (name, name.removeprefix(_PREFIX)) if own in self._spelling or own in self._values), name
        )


def _feature_of(value: str, features: dict[str, str]) -> str | None:
    """The feature for a value. A model may spell a text without its quotes, and a hexadecimal number in its own way."""
    if value in features:
        return features[value]
    if text := _TEXT.fullmatch(value):
        bare = re.sub(r"\\(.)", r"\1", text[1])
        return (bare != "n" and features.get(bare)) or (features.get(_ANY_OTHER_TEXT) if bare else None)
    if given := _HEX.fullmatch(value):
        for key, feature in features.items():
            if (own := _HEX.fullmatch(key)) and (own[1] or given[1]) and int(own[2], 16) == int(given[2], 16):
                return feature
    return None


def _settings(source: Source) -> Iterator[tuple[str, str]]:
    """Each option with y, m, n, a number, a text in its quotes, or nothing. What follows a value is ignored."""
    lines = source.text.split("\n")
    prefix = _PREFIX if any(line.startswith((_PREFIX, f"# {_PREFIX}")) for line in lines) else ""
    for number, line in enumerate(lines, 1):
        if assignment := _ASSIGNMENT.fullmatch(line):
            value = _TEXT.match(assignment[2]) or _WORD.match(assignment[2])
            assert value is not None
            yield assignment[1], value[0][0] if value[0].startswith(_TRISTATE) else value[0]  # `yes` is y in Kconfig
        elif (unset := _UNSET.match(line)) and unset[1].startswith(prefix):
            yield unset[1], "n"
        elif line.strip() and not line.lstrip().startswith("#"):
            raise source.error(f'expected a Kconfig line such as "CONFIG_A=y", not {quoted(line.strip())}', number)
