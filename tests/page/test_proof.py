from sammy_fide.model.certificates import Capacity, ExclusiveInteractions, IndependentFeatures, Part, Refutation, Sum
from sammy_fide.page.proof import explain_proof

ON, OFF = (("<A>", True),), (("<A>", False),)


def test_a_sum_explains_each_case_with_its_own_bound():
    inner = Sum((Part(ON, Refutation(2, (ON,), ())), Part(OFF, None)))
    certificate = Sum((Part((("B", True),), inner), Part((("B", False),), IndependentFeatures(tuple("CDEF")))))
    words = explain_proof(certificate, 9)
    for case in ("+B: 4 configurations", "+&lt;A&gt;: 3 configurations", "-&lt;A&gt;: 1 configuration<", "-B: 5 conf"):
        assert f"With {case}" in words
    assert "which makes 9." in words and "<A>" not in words


def test_a_long_sum_adds_up_the_cases_that_it_leaves_out():
    parts = tuple(Part(((f"f{n}", True),), ExclusiveInteractions((ON, OFF))) for n in range(50))
    assert "10 more cases: 20 in all" in explain_proof(Sum(parts), 100)


def test_a_count_names_its_limit_and_lists_its_choices():
    words = explain_proof(Sum((Part(ON, Capacity(7, 3, 2, tuple((name, True) for name in "BCDEFGH"))),)), 7)
    assert "With +&lt;A&gt;: 7 configurations" in words
    assert "more than 3 of the 7 choices" in words and "combination of 2" in words and "<li>+H</li>" in words
