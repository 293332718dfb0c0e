"""A plan that is a folder. Each file keeps its name and format, and is edited no more than the update demands."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path

from lxml import etree

from sammy_fide.formats import table
from sammy_fide.formats.files import plain_suffix
from sammy_fide.formats.place import Place, quoted
from sammy_fide.formats.samples.configuration_reader import is_list, listed_names
from sammy_fide.formats.samples.configurations import config_line
from sammy_fide.formats.samples.folder import configuration_files
from sammy_fide.formats.samples.headers import FIRST_LINE, header_files
from sammy_fide.formats.samples.kconfig import is_kconfig
from sammy_fide.formats.samples.rows import Spelling
from sammy_fide.formats.source import Source, load
from sammy_fide.formats.xml_document import XmlDocument, root_tag
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Update
from sammy_fide.model.sample import Sample


class PlanFolder:
    """`formula` has the features under the files' names, which `renames` maps to the model's."""

    def __init__(self, path: Path, formula: Formula, renames: Mapping[str, str]) -> None:
        self.path, self._renames, self._spelling = path, renames, Spelling.of_model(formula)
        self._files = configuration_files(path)
        self.suffix = Counter(map(plain_suffix, self._files)).most_common(1)[0][0]
        """That of new files."""
        self.format = table.by_suffix(table.written(table.SAMPLES).values(), f"new{self.suffix}")

    def check_editable(self) -> None:
        for file in self._files:
            is_packed = file.suffix.lower() in (".gz", ".xz")
            if self.format is None or is_packed or is_kconfig(load(file).text, self._spelling):
                cause = f"Sammy cannot write a file like {quoted(file.name)}: choose a --format for the new plan"
                raise Place(str(self.path)).error(cause)

    def contents(self, update: Update, formula: Formula) -> Iterator[bytes]:
        """The file for each row of the update."""
        assert self.format is not None and self.format.writer is not None
        sample, fates = update.sample, update._fates()
        fresh = self.format.writer(sample[len(sample) - len(update.new) :], formula)
        is_extended = root_tag(load(self._files[0]).text) == "extendedConfiguration"
        for row, (label, fate) in enumerate(zip(sample.labels, fates, strict=True)):
            if fate == "new":
                yield _extended(next(fresh)) if is_extended and self.suffix == ".xml" else next(fresh)
                continue
            source, own = load(self.path / label), sample[row : row + 1]
            edited: str | None
            if source.text.startswith(FIRST_LINE):
                edited = self._edited_header(source, own)
            else:
                edit = self._edited_list if is_list(source) else self._edited_xml
                edited = edit(source, own[0], formula._structural, fate == "changed")
            yield (self.path / label).read_bytes() if edited is None else edited.encode()

    def _name(self, written: str) -> str:
        name = self._spelling(written)
        return self._renames.get(name, name)

    def _edited_xml(self, source: Source, row: dict[str, bool], abstract: frozenset[str], changed: bool) -> str | None:
        """Added features get an element, or they would be undecided. Attributes' values and comments stay.

        A changed row has each feature set by hand, since what was automatic may be so no more, and loses the features
        that the model has lost. None if the file can stay as it is.
        """
        root, missing, is_edited = XmlDocument(source, keep_comments=True).root, dict(row), changed
        for element in list(root.iter("feature")):
            if (name := self._name(element.get("name", ""))) != self._spelling(element.get("name", "")):
                element.set("name", name)
                is_edited = True
            missing.pop(name, None)
            if changed and name in row:
                element.set("manual", _state(row[name]))
                element.attrib.update({"automatic": "undefined"} if "automatic" in element.attrib else {})
            elif changed and (parent := element.getparent()) is not None:
                parent.remove(element)
        if not is_edited and abstract.issuperset(missing):
            return None
        for name, is_on in missing.items():
            etree.SubElement(root, "feature", name=name, manual=_state(is_on))
        etree.indent(root, "\t")
        body = etree.tostring(root.getroottree(), encoding="unicode")
        return f'<?xml version="1.0" encoding="UTF-8" standalone="no"?>\n{body}\n'

    def _edited_list(self, source: Source, row: dict[str, bool], abstract: frozenset[str], changed: bool) -> str | None:
        """The lines keep their order, which a composer follows, and the comments their places."""
        written = list(listed_names(source, self._spelling))
        if not changed and self._renames.keys().isdisjoint(written):
            return None
        lines, named = [], set()
        for line in source.text.removesuffix("\n").split("\n"):
            names = [self._name(name) for name in listed_names(Source(source.file, line), self._spelling)]
            kept = [config_line(name) for name in names if row.get(name, not changed)]
            lines += kept if names else [f"{line}\n"]
            named.update(names)
        added = [name for name in row if changed and row[name] and name not in named and name not in abstract]
        return "".join([*lines, *map(config_line, added)])

    def _edited_header(self, source: Source, row: Sample) -> str:
        """Our own format, so only the comments are the user's."""
        comments = re.findall(r"(?://.*|/\*.*\*/)", source.text.removeprefix(FIRST_LINE))
        return next(header_files(row, None)).decode() + "".join(f"{comment}\n" for comment in comments)


def _state(is_on: bool) -> str:
    return "selected" if is_on else "unselected"


def _extended(content: bytes) -> bytes:
    """FeatureIDE's views of attributes take only this root, and its reader for that wants both states."""
    content = re.sub(rb"(?m)^(</?)configuration>", rb"\1extendedConfiguration>", content)
    return content.replace(b"<feature ", b'<feature automatic="undefined" ')
