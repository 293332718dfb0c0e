"""The search that covers the hardest pairs first, on its own."""

from dataclasses import replace

import numpy as np
import pytest

from sammy_fide.solver.improve import hard_first
from sammy_fide.solver.improve.hard_first import cover_hardest_first
from tests.solver.driving import bare_board, work
from tests.solver.generators import alternatives
from tests.solver.naive import prepared


@pytest.mark.parametrize("locked", [0, 3])
@pytest.mark.parametrize("most", [40, 10_000])
def test_stages_alone_lead_to_the_minimum(most, locked, monkeypatch):
    """The ranking walk is cut so short that it covers nothing. The board checks each post, and its locks."""
    cores, matrix = [], hard_first.pair_matrix
    monkeypatch.setattr(hard_first, "pair_matrix", lambda core, size: cores.append(len(core)) or matrix(core, size))
    problem, first = prepared(alternatives(5, 5, 5, 4, optional=6))
    locks = first.rows[:locked] & np.uint64(0xFFFF)
    board = bare_board(first, first.rows, locks)
    board.inherit_bound(25)
    short = hard_first.HardFirstParams(ranking_seconds=0, first_core=4, max_core=most)
    work(cover_hardest_first, replace(problem, locks=locks), board, 3000, params=short)
    assert board.size <= 25 + locked < first.size
    assert 20 < max(cores) <= most
