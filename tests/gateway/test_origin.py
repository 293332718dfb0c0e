"""The bridge samples what a file means. FeatureIDE's reading of each file is written out, so no jar is needed."""

import random
import threading
import warnings
from itertools import combinations, product

import pytest

from sammy_fide import Formula, InputError, Sample, read_model
from sammy_fide.gateway import differences
from sammy_fide.gateway.order import Order
from sammy_fide.gateway.origin import Origin, in_columns
from sammy_fide.gateway.sampling import fulfil


@pytest.fixture
def bridge(tmp_path):
    def run(format, text, tree, rules=(), declared=True):
        """`tree` is FeatureIDE's: a name for each feature, with a dot for each level and a star if it is abstract."""
        path = tmp_path / "model"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        words = tree.split()
        names = [word.strip(".*") for word in words]
        levels = [len(word) - len(word.lstrip(".")) for word in words]
        parents = [max((j for j in range(i) if levels[j] < level), default=-1) for i, level in enumerate(levels)]
        abstract = frozenset(i for i, word in enumerate(words) if word.endswith("*"))
        clauses = ["1", *(f"{-i - 1} {parent + 1}" for i, parent in enumerate(parents) if parent >= 0), *rules, ""]
        wanted = " ".join(str(i + 1) for i in range(len(names)) if i not in abstract or not declared)
        origin = Origin(str(path), format, names, parents, abstract, declared)
        order = Order(names, ",".join(clauses), wanted, workers=1, origin=origin)
        with warnings.catch_warnings(record=True, action="always") as caught:
            result = fulfil(order, lambda _: None, threading.Event())
        assert result.sample.features == tuple(names)
        rows = {"".join("-+"[on] for on in row.values()) for row in result.sample}
        return rows, result.feasible_interactions, "\n".join(str(each.message) for each in caught)

    return run


def uvl(*lines):
    return "\n".join(["features", *lines, ""])


def test_a_dropped_group_is_obeyed_and_named(bridge):
    text = uvl(" Tea", "  [2]", "   Milk", "   Honey", "   Lemon")
    rows, _, said = bridge("uvl", text, "Tea .Milk .Honey .Lemon")
    assert rows == {"+++-", "++-+", "+-++"}
    assert "line 3: Tea needs exactly 2 of Milk, Honey, Lemon" in said


def test_of_rules_between_two_comments_only_the_lost_are_named(bridge):
    text = uvl(" Tea", "  optional", "   Milk", "   Honey", "constraints", " Milk /* a */", " !Honey /* b */")
    rows, _, said = bridge("uvl", text, "Tea .Milk .Honey", ["2"])
    assert rows == {"++-"}
    assert said.endswith("obeys them:\n  line 8: !Honey")


def test_features_that_featureide_adds_follow_their_parents_without_a_word(bridge):
    text = uvl(" Tea", "  optional", "   Cup", "    mandatory", "     Handle", "    optional", "     Lid")
    tree = "Tea .Cup ..Cup_MANDATORY_0* ...Handle ..Cup_OPTIONAL_0* ...Lid"
    rows, _, said = bridge("uvl", text, tree, ["-2 3", "-3 4", "-2 5"], declared=False)
    assert (rows, said) == ({"+-----", "+++++-", "++++++"}, "")


def test_abstract_false_is_concrete(bridge):
    text = uvl(" Tea {abstract}", "  optional", "   Milk {abstract false}", "   Honey")
    _, pairs, said = bridge("uvl", text, "Tea* .Milk* .Honey")
    assert pairs == 4
    assert said.endswith("are covered: Milk")


def test_a_model_that_featureide_tightens_is_sampled_whole_under_its_names(bridge):
    tree = ":r Black tea (t)\n\t:o Extras (e)\n\t\t:g [2,2]\n\t\t\t: 2% milk (m)\n\t\t\t: Extras (h)\n\t\t:o Lid (l)"
    text = f"<feature_model><feature_tree>\n{tree}\n</feature_tree></feature_model>"
    theirs = "Black_tea_ .Extras_ ..Extras_1* ...a2__milk_ ...Extras__1 ..Lid_"
    rows, _, said = bridge("sxfm", text, theirs, ["-2 3", "4", "5"])
    assert rows == {"+-----", "+++++-", "++++++"}
    assert "call 1 of the 3 configurations invalid, but the file allows them" in said
    assert said.endswith("demanding a2__milk_")


@pytest.mark.parametrize(("declared", "pairs", "remark"), [(True, 3, "nor covered: 1"), (False, 15, "covered too: 1")])
def test_dimacs_is_matched_by_number_with_its_helpers(bridge, declared, pairs, remark):
    text = "c 1$ gate\nc 2 Milk\nc 3 __Root__\nc 4 Cup\np cnf 4 2\n-2 1 0\n-1 4 0\n"
    rows, feasible, said = bridge("dimacs", text, "__Root__* .1 .Milk .Cup", ["-3 2", "-2 4"], declared)
    assert rows <= {"+---", "+--+", "++-+", "++++"}
    assert feasible == pairs
    assert said.endswith(remark)


def test_names_that_the_two_readers_decode_differently_are_matched(bridge):
    text = "// sammy-fide format 1: percent-encoded\n" + uvl(" Tea", "  mandatory", '   "v1%2E0"')
    assert bridge("uvl", text, "Tea .v1%2E0", ["2"])[0] == {"++"}
    text = uvl(" Tea", "  mandatory", '   "süß"').encode("latin-1")
    assert bridge("uvl", text, "Tea .s\ufffd\ufffd", ["2"])[0] == {"++"}


@pytest.mark.parametrize(
    ("format", "text", "tree", "cause"),
    [
        ("uvl", uvl(" Tea", "  or", "   Milk", "   Milk"), "Tea .Milk", r'model:5: duplicate feature name "Milk"'),
        ("uvl", uvl(" Tea", "  or", "   Cup /* a */", "   Mug /* b */"), "Tea .Cup", r"without Mug \(line 5: "),
        ("uvl", uvl(" Tea", "  or", "   Cup"), "Tea .Cup .Mug", "does not declare: Mug"),
        ("uvl", uvl(" Tea", "  or", "   Cup"), "Tea .Cup .Cup", "merges two features under the name Cup"),
        ("dimacs", "c 1 2\np cnf 2 1\n1 -2 0\n", "__Root__* .2", "finds 1 feature in 2 variables"),
        (
            "xml",
            '<featureModel><struct><feature name="Tea"/></struct><constraints>\n'
            "<rule><nor><var>Tea</var></nor></rule></constraints></featureModel>",
            "Tea",
            "model:2: .*<nor>",
        ),
    ],
    ids=["merged", "swallowed", "invented", "repeated", "merged numbers", "unknown operator"],
)
def test_what_cannot_be_sampled_truly_is_refused(bridge, format, text, tree, cause):
    with pytest.raises(InputError, match=cause):
        bridge(format, text, tree)


@pytest.mark.parametrize("seed", range(20))
def test_exactly_the_groups_that_featureide_can_break_are_named(tmp_path, seed, monkeypatch):
    """The own clauses count with helper variables, while FeatureIDE's list each forbidden combination."""
    monkeypatch.setattr(differences, "_ATTEMPTS", 2**8)
    monkeypatch.setattr(differences, "_CPU_SECONDS", 60)
    chance = random.Random(seed)
    lower = chance.randint(1, 4)
    upper = chance.randint(lower, 6)
    names = ["Tea", *"ABCDEFGH"]
    (path := tmp_path / "tea.uvl").write_text(uvl(" Tea", f"  [{lower}..{upper}]", *(f"   {x}" for x in names[1:])))
    members = range(2, 10)
    clauses = [[-x for x in some] for some in combinations(members, upper + 1)]
    clauses += [list(some) for some in combinations(members, 9 - lower)]
    for _ in range(seed % 3):
        clauses.pop(chance.randrange(len(clauses)))
    broken = any(
        not lower <= sum(row) <= upper and all(any(row[abs(x) - 2] == (x > 0) for x in each) for each in clauses)
        for row in product([False, True], repeat=8)
    )
    own = read_model(path)
    true = in_columns(own, Origin(str(path), "uvl", names, [-1] + [0] * 8, frozenset(), True), names)
    theirs = Formula(9, [[1], *clauses], dict(zip(names, range(1, 10), strict=True)), names)
    said = list(differences.dropped_rules(true, theirs, len(own.clauses)))
    assert ["line 3: Tea needs" in message for message in said] == [True] * broken


def test_rejected_rows_are_counted_across_blocks(monkeypatch):
    monkeypatch.setattr(differences, "_ROWS_AT_ONCE", 3)
    rows = [dict(zip("ABC", row, strict=True)) for row in product([False, True], repeat=3)]
    theirs = Formula(3, [[1, -3], [1, 2]], {"A": 1, "B": 2, "C": 3}, [])
    [message] = differences.rejected_rows(Sample.from_configurations("ABC", rows), theirs)
    assert "call 3 of the 8 configurations invalid" in message
