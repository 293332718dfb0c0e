"""DIMACS CNF, with feature names in `c <variable> <name>` comments and the concrete ones in `c p show` or `c ind`."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

from sammy_fide.formats import limits
from sammy_fide.formats.models import kclause
from sammy_fide.formats.models.escapes import CONTROLS, MARKER, Escaper, is_escaped, unescaped
from sammy_fide.formats.place import Place, listed, quoted
from sammy_fide.formats.source import Source
from sammy_fide.model.clause_model import DUMMY_ROOT, clause_formula, unused_name, without_aliases
from sammy_fide.model.formula import Formula

_NAME_LINE = re.compile(r"[cC]\s+([0-9]{1,18})(\$?)\s+(.+)", re.DOTALL)
_SHOW_LINE = re.compile(r"c\s+(?:p\s+show(?!\S)|ind(?=\s+[-+]?[0-9]+(?!\S)))(.*)", re.DOTALL | re.IGNORECASE)
_Z3_HELPER = re.compile(r"k![0-9]+")
_HEADER = re.compile(r"p\s+cnf\s+([0-9]{1,18})\s+([0-9]{1,18})", re.IGNORECASE)
_LITERAL = re.compile(r"[-+]?[0-9]{1,18}")


@dataclass(slots=True)
class _NameLine:
    variable: int
    name: str
    helper: bool
    line: int
    among_clauses: bool


def read_dimacs(source: Source) -> Formula:
    name_lines: list[_NameLine] = []
    show_lines: list[tuple[str, int]] = []
    clauses: list[list[int]] = []
    lines: list[int | None] = []
    clause: list[int] = []
    variables = declared = header_line = number = start = 0
    ended = False
    all_lines = source.text.rstrip().split("\n")
    for number, line in enumerate(all_lines, 1):
        line = line.strip()
        if not line:
            continue
        if line[0] in "cC":
            if named := _NAME_LINE.fullmatch(line):
                name_lines.append(_NameLine(int(named[1]), named[3], bool(named[2]), number, bool(clauses)))
            elif show := _SHOW_LINE.fullmatch(line):
                show_lines.append((show[1], number))
        elif line[0] in "pP":
            if header_line:
                raise source.error(f"a second header; the first is on line {header_line}", number)
            (variables, declared), header_line = _header(source, line, number), number
            if plain := _plain_clauses(all_lines[number:], variables):
                clauses, lines = plain, list(range(number + 1, len(all_lines) + 1))
                break
        elif not header_line:
            raise source.error(f'expected the header "p cnf VARIABLES CLAUSES", not {quoted(line)}', number)
        elif line in ("%", "\x1a"):  # The end marks of SATLIB and of DOS.
            ended = True
        elif ended:
            if line != "0":
                raise source.error('clauses follow the end mark "%"', number)
        else:
            for literal in _literals(source, line, number, variables):
                if not clause:
                    start = number
                if literal:
                    clause.append(literal)
                else:
                    clauses.append(clause)
                    lines.append(start)
                    clause = []
    if not header_line:
        raise source.error('the header "p cnf VARIABLES CLAUSES" is missing; is the file cut off?', number)
    if clause:
        clauses.append(clause)
        lines.append(start)
        if len(clauses) < declared:
            raise source.error(f"the file is cut off within clause {len(clauses):,} of {declared:,}", number)
        source.warn("the last clause does not end in 0; is the file cut off?", number)
    if len(clauses) != declared:
        hint = "; is the file cut off?" if len(clauses) < declared else ""
        source.warn(f"the header declares {declared:,} clauses, but there are {len(clauses):,}{hint}", header_line)

    shown = _shown(source, show_lines, variables) if show_lines else None
    features, root = _features(source, _names(source, name_lines, variables), variables, shown)
    concrete = [name for name, x in features.items() if x != root and (shown is None or x in shown)]
    return clause_formula(variables, clauses, features, concrete, lines, root)


def _header(source: Source, line: str, number: int) -> tuple[int, int]:
    header = _HEADER.fullmatch(line)
    if not header:
        raise source.error(f'the header must read "p cnf VARIABLES CLAUSES", not {quoted(line)}', number)
    if int(header[1]) > limits.VARIABLES:
        raise source.error(limits.too_many(int(header[1]), "declared variables"), number)
    return int(header[1]), int(header[2])


def _plain_clauses(lines: list[str], variables: int) -> list[list[int]] | None:
    """The clauses, if each line is a faultless one with single spaces. As JSON they are read much faster."""
    text = "\n".join(["", *lines, ""]).replace("\r\n", "\n")
    is_plain = text.isascii() and not text.encode().translate(None, b"-0123456789 \n")
    if not is_plain or text.count(" 0\n") != len(lines) or any(zero in text for zero in (" 0 ", "\n0", "-0", "\n ")):
        return None
    try:
        clauses: list[list[int]] = json.loads("[[" + text.replace(" 0\n", "],[").replace(" ", ",")[1:-2] + "]")
    except ValueError:
        return None
    return clauses if max(map(abs, chain.from_iterable(clauses)), default=0) <= variables else None


def _literals(source: Source, line: str, number: int, variables: int) -> list[int]:
    words = line.split()
    try:
        literals = list(map(int, words))
    except ValueError:
        literals = []
    if not literals or "_" in line:
        word = next((word for word in words if not _LITERAL.fullmatch(word)), line)
        raise source.error(f"{quoted(word)} is not a literal", number)
    if max(literals) > variables or -min(literals) > variables:
        word = next(word for word in words if abs(int(word)) > variables)
        raise source.error(f"the literal {quoted(word)} is beyond the {variables:,} declared variables", number)
    return literals


def _shown(source: Source, show_lines: list[tuple[str, int]], variables: int) -> set[int]:
    """The variables of all `c p show` and `c ind` lines. Model counters end each line in 0, and FeatureIDE does not."""
    shown: set[int] = set()
    for text, number in show_lines:
        literals = _literals(source, text, number, variables) if text.strip() else []
        if literals[-1:] == [0]:
            literals.pop()
        if min(literals, default=1) < 1:
            raise source.error(f'"c p show" and "c ind" list variables, and {min(literals)} is none', number)
        shown.update(literals)
    return shown


def _names(source: Source, name_lines: list[_NameLine], variables: int) -> dict[int, _NameLine]:
    """The line that names each variable, without the comments that only look like one."""
    by_variable: dict[int, _NameLine] = {}
    prose = []
    for entry in name_lines:
        if not 1 <= entry.variable <= variables or (entry.among_clauses and entry.variable in by_variable):
            prose.append(entry)
            continue
        earlier = by_variable.setdefault(entry.variable, entry)
        if (earlier.name, earlier.helper) != (entry.name, entry.helper):
            both = f"{quoted(earlier.name)} on line {earlier.line} and {quoted(entry.name)}"
            raise source.error(f"variable {entry.variable} has two names: {both}", entry.line)
    if prose:
        text = quoted(f"c {prose[0].variable} {prose[0].name}")
        source.warn(f"{text} is taken as a comment, since it names no new variable", prose[0].line)
    return by_variable


def _features(
    source: Source, names: dict[int, _NameLine], variables: int, shown: set[int] | None
) -> tuple[dict[str, int], int]:
    """The features in the order of their variables, and the variable of FeatureIDE's dummy root or 0."""
    escaped = is_escaped(source)
    entries = [entry for entry in names.values() if not entry.helper]
    if not escaped and kclause.have_types([entry.name for entry in entries]):
        entries = [replace(entry, name=kclause.without_type(entry.name)) for entry in entries]
    of_z3 = {e.variable: e for e in entries if _Z3_HELPER.fullmatch(e.name) and e.variable not in (shown or ())}
    if of_z3 and (len(of_z3) < len(entries) or shown):  # Z3 names all variables so if it was given no names.
        entries = [entry for entry in entries if entry.variable not in of_z3]
        which = listed([entry.name for entry in of_z3.values()])
        source.warn(f"variables with Z3's names for helpers count as helpers, not as features: {which}")

    features: dict[str, int] = {}
    for entry in entries:
        name = unescaped(entry.name) if escaped else entry.name
        if (first := features.setdefault(name, entry.variable)) != entry.variable:
            cause = f"duplicate feature name {quoted(name)}, first used on line {names[first].line}"
            raise source.error(cause, entry.line)
    if shown is not None or not names:
        for variable in range(1, variables + 1) if shown is None else sorted(shown - names.keys()):
            features[unused_name(str(variable), features)] = variable
    elif unnamed := variables - len(names):
        source.warn(f"{unnamed:,} of {variables:,} variables have no name: they count as helpers, not as features")
    root = next((entry.variable for entry in entries if entry.name == DUMMY_ROOT), 0)
    return dict(sorted(features.items(), key=lambda item: item[1])), root


def write_dimacs(formula: Formula, target: Place) -> Iterator[str]:
    formula = without_aliases(formula)
    forbidden = _forbidden_in_names(formula)
    renamed = [name for name in formula.features if re.search(forbidden, name)]
    if renamed:
        target.warn(f"DIMACS forbids some names, which are percent-encoded and read back as before: {listed(renamed)}")
    escape = Escaper(active=bool(renamed) or kclause.have_types(formula.features))
    if escape.active:  # A file with the marker is ours, so no part of a name is taken for a type.
        yield f"c {MARKER}\n"
    names = {variable: name for name, variable in formula.features.items()}
    for variable in range(1, formula.num_variables + 1):
        if variable in names:
            yield f"c {variable} {escape(names[variable], forbidden)}\n"
        else:
            yield f"c {variable}$ _helper{variable}\n"
    if len(set(formula.concrete)) < formula.num_variables:
        yield " ".join(["c p show", *map(str, formula.concrete_variables), "0\n"])
    yield from _clause_lines(formula)


def write_plain_dimacs(formula: Formula, target: Place) -> Iterator[str]:
    """For readers such as flamapy's, which take every comment for a variable and a name of one word."""
    formula = without_aliases(formula)
    forbidden = rf"\s|{_forbidden_in_names(formula)}"
    escape = Escaper(active=any(re.search(forbidden, name) for name in formula.features))
    names = {name: escape(name, forbidden) for name in formula.features}
    if renamed := [name for name in names if names[name] != name]:
        target.warn(f"plain DIMACS forbids some names, which are percent-encoded and stay so: {listed(renamed)}")
    concrete = set(formula.concrete)
    if abstract := [name for name in names if name not in concrete and name != DUMMY_ROOT]:
        target.warn(f"plain DIMACS cannot mark abstract features, so these become concrete: {listed(abstract)}")
    for name, variable in sorted(formula.features.items(), key=lambda item: item[1]):
        yield f"c {variable} {names[name]}\n"
    yield from _clause_lines(formula)


def _forbidden_in_names(formula: Formula) -> str:
    """A regular expression for what would not be read back as it stands."""
    forbidden = rf"[{CONTROLS}]|^\s|\s\Z|(?<=^k)!(?=[0-9]+\Z)"  # The last would pass for a helper of Z3.
    # Every reader takes this name for a selected dummy, so a real feature must not go by it.
    root = [formula.features.get(DUMMY_ROOT, 0)]
    is_dummy = DUMMY_ROOT not in formula.concrete and root in map(list, formula.clauses)
    return forbidden if is_dummy else rf"{forbidden}|^_(?={DUMMY_ROOT[1:]}\Z)"


def _clause_lines(formula: Formula) -> Iterator[str]:
    yield f"p cnf {formula.num_variables} {len(formula.clauses)}\n"
    for clause in formula.clauses:
        yield " ".join(map(str, clause)) + " 0\n"
