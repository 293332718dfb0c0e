import pytest

from sammy_fide.model.errors import InputWarning
from tests.formats.support import assert_refused, parsed, products, put


def sxfm(tree, constraints=""):
    """The tree's root is on line 3."""
    sections = f"<feature_tree>\n:r R\n{tree}\n</feature_tree><constraints>\n{constraints}</constraints>"
    return f"<!-- made by hand --><feature_model>\n{sections}</feature_model>"


@pytest.mark.parametrize(
    ("tree", "constraints", "expected"),
    [
        ("\t:m My A (a)\n\t:o 2B(b)", "", {"R My A", "R My A 2B"}),
        ("\t:g [1,*]\n\t\t: A", "", {"R A"}),
        ("  :g (g) [1,1]\n    : A\n    : B\n  :o C", "c1: ~A or C\n<!-- c2: A -->\nc3:~C", {"R B"}),
        ("\t:o P\n\t\t:g [2,2]\n\t\t\t: A\n\t\t\t: B\n\t\t\t: C", "", {"R", "R P A B", "R P A C", "R P B C"}),
        ("\t:o f(x) (id)\n\t:o order", "c: id\nd: ~order", {"R f(x)"}),
        ('\t:o "Sun roof" ("Sun roof")\n\t:o "B" (B)', 'C1: ~"Sun roof" or "B"\nC2: "Sun roof"', {"R Sun roof B"}),
        ('\t:o "tea or (mate)" ("tea or (mate)")\n\t:o A', 'C1:"tea or (mate)" or A\nC2: ~A', {"R tea or (mate)"}),
        ('\t:o 5" disk\n\t:o 3" disk', 'c: ~5" disk or 3" disk\nd: 5" disk', {'R 5" disk 3" disk'}),
    ],
)
def test_meaning(tmp_path, tree, constraints, expected):
    assert products(put(tmp_path / "m.xml", sxfm(tree, constraints))) == expected


def test_one_to_three_of_three_is_an_or_group(tmp_path):
    (group,) = parsed(put(tmp_path / "m.xml", sxfm("\t:g [1,3]\n\t\t: A\n\t\t: B\n\t\t: C"))).root.groups
    assert group.kind == "or"


def test_repeated_names_stay_apart(tmp_path):
    path = put(tmp_path / "m.xml", sxfm("\t:o A (a)\n\t:o A (b)\n\t:m A_1", "c1: ~a\nc2: b"))
    with pytest.warns(InputWarning, match='"A_2"'):
        assert products(path) == {"R A_2 A_1"}


@pytest.mark.parametrize(
    ("tree", "constraints", "line", "cause"),
    [
        (":r S", "", 4, "one root"),
        ("\t:x A", "", 4, "expected"),
        ("\t: A", "", 4, "only members"),
        ("\t:g [1,1]\n\t\t:o A", "", 5, "only members"),
        ("\t:g\n\t\t: A", "", 4, "bounds"),
        ("\t:g [2,1]\n\t\t: A", "", 4, "reversed"),
        ("\t:g [1,1]", "", 4, "no members"),
        ("\t\t:o A\n\t:o B", "", 5, "indentation"),
        ("\t:o A", "<!--\n-->c1: A and R", 7, "unknown id"),
        ("\t:o A", "A or R", 6, "expected a clause"),
        ("\t:o A (a)\n\t:o B (a)", "c1: a", 7, "ambiguous"),
    ],
)
def test_faults(tmp_path, tree, constraints, line, cause):
    assert_refused(put(tmp_path / "m.xml", sxfm(tree, constraints)), line, cause)
