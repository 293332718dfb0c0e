"""The choice among equally small repairs of a given row."""

import random
from itertools import combinations

import pytest

import sammy_fide
from sammy_fide.model.result import Repair
from sammy_fide.model.sample import Sample
from sammy_fide.wording import reuse_notes
from tests.solver.naive import all_concrete


def pairs(*rows):
    return {pair for row in rows for pair in combinations(row.items(), 2)}


@pytest.mark.parametrize("seed", range(30))
def test_of_equally_small_repairs_the_one_that_adds_most_is_taken(seed):
    """An alternative of four beside three options. One row has no member, or two."""
    rng, members = random.Random(seed), range(1, 5)
    formula = all_concrete(7, [[*members], *([-a, -b] for a, b in combinations(members, 2))])
    names = list(formula.features)

    def row(chosen, options):
        return dict(zip(names, [member in chosen for member in members] + options, strict=True))

    options = [[rng.random() < 0.5 for _ in range(3)] for _ in range(6)]
    others = [row([rng.choice(members)], own) for own in options[1:]]
    chosen, position = rng.sample(members, 2 * (seed % 2)), rng.randrange(6)
    given = [*others[:position], row(chosen, options[0]), *others[position:]]
    result = sammy_fide.sample(formula, extend=Sample.from_configurations(names, given), time_limit=0, workers=1)

    (repair,) = result.reuse.repairs
    assert (repair.row, len(repair.changed)) == (position, 1)
    best = max(len(pairs(row([member], options[0]), *others)) for member in chosen or members)
    assert len(pairs(result.sample[position], *others)) == best


def test_equal_rows_are_repaired_in_different_ways_and_named(tmp_path):
    formula = all_concrete(3, [[-1, -2]])
    a, b, c = formula.features
    (tmp_path / "s.csv").write_text(f"Configuration;{a};{b};{c}\nold;+;+;+\n1;+;+;+\n")
    result = sammy_fide.sample(formula, extend=tmp_path / "s.csv", workers=1)
    assert set(result.reuse.repairs) in ({Repair(0, (x,)), Repair(1, (y,))} for x, y in ((a, b), (b, a)))
    notes = next(reuse_notes(result.reuse, result.lower_bound))
    assert "configuration old: changed" in notes and "configuration 1: changed" in notes
    sammy_fide.write_report(result, tmp_path / "r.json")
    assert (tmp_path / "r.json").read_text().count('"label": ') == 1
