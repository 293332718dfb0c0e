"""Each compiled kernel against a naive version, on every vector path that this machine has."""

import os
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from pysat.solvers import Minisat22

from sammy_fide.solver.bitsets import literals_of, negations, pack, unpack
from sammy_fide.solver.cnf import Cnf, flatten, split
from sammy_fide.solver.cover.pairs.coverage import uncovered
from sammy_fide.solver.improve.local_search import LocalSearch, LocalSearchParams
from sammy_fide.solver.kernels import bits
from sammy_fide.solver.kernels.bounds.exclusion import ExclusionGraph, nearly_exclusive
from sammy_fide.solver.kernels.cover import counts as cover
from sammy_fide.solver.kernels.cover.greedy_order import greedy_rows
from sammy_fide.solver.kernels.cover.implications import conflict_groups
from sammy_fide.solver.steps import Halt
from tests.external import ROOT
from tests.solver.generators import alternatives
from tests.solver.naive import as_pairs, as_sets, covers, models, pigeonholes, prepared, random_formula, signed

SHAPES = [(1, 2), (7, 64), (65, 130), (600, 40), (1100, 700)]
shapes = pytest.mark.parametrize(("height", "width"), SHAPES)


def random_table(height, width):
    rng = np.random.default_rng(height)
    return rng.random((height, width)) < rng.random(width) ** 4


def symmetric(width, density=0.5):
    table = np.triu(np.random.default_rng(width).random((width, width)) < density)
    return table | table.T


def pair_counts(table):
    return (table.T.astype(np.float32) @ table.astype(np.float32)).astype(int)


def propagate(clauses, literals):
    """What unit propagation derives, or None on a conflict."""
    row = set(literals)
    while not any(x ^ 1 in row for x in row):
        rests = [{x for x in clause if x ^ 1 not in row} for clause in clauses if not row.intersection(clause)]
        if not all(rests):
            return None
        if not (units := set().union(*(rest for rest in rests if len(rest) == 1))):
            return row
        row |= units
    return None


@pytest.mark.skipif("SAMMY_SIMD" in os.environ, reason="already on a chosen path")
@pytest.mark.parametrize("path", ["portable", "avx2"])
def test_the_narrower_vector_paths_pass_too(path):
    paths = ["portable", "avx2", "avx512"]
    if paths.index(path) >= paths.index(bits.vector_path()):
        pytest.skip(f"this machine's widest path is {bits.vector_path()}")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", __file__]
    command.append("tests/solver/test_strengths.py::test_a_sweep_finds_just_the_rare_feasible_interactions")
    run = subprocess.run(command, env=os.environ | {"SAMMY_SIMD": path}, cwd=ROOT, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def test_the_vector_path_can_be_capped():
    assert bits.vector_path() in {"portable": ["portable"], "avx2": ["portable", "avx2"]}.get(
        os.environ.get("SAMMY_SIMD"), ["portable", "avx2", "avx512"]
    )


@shapes
def test_transpose_and_row_sizes(height, width):
    table = random_table(height, width)
    assert (unpack(bits.transpose(pack(table), width), height) == table.T).all()
    assert (bits.row_sizes(pack(table)) == table.sum(axis=1)).all()


@pytest.mark.parametrize("limit", [50, 5000, 10**9])
def test_drawn_pairs_are_distinct_members_in_about_the_number_asked(limit):
    matrix = pack(symmetric(700, 0.1))
    drawn, members = bits.draw_pairs(matrix, limit, 1), as_pairs(matrix)
    assert len(drawn) == len(set(map(tuple, drawn.tolist())) & members)
    assert 0.6 < len(drawn) / min(limit, len(members)) < 1.4
    assert as_pairs(bits.pair_matrix(drawn, 700)) == set(map(tuple, drawn.tolist()))


@shapes
@pytest.mark.parametrize("times", [1, 2, 3])
def test_sweeps_leave_the_rarely_covered_pairs(height, width, times):
    table, wanted = random_table(height, width), symmetric(width)
    rest = uncovered(pack(wanted), pack(table), times=times)
    assert (unpack(rest, width) == (wanted & (pair_counts(table) < times))).all()


def test_a_sweep_on_two_threads_equals_one_on_one():
    wanted, rows = pack(symmetric(4000)), pack(random_table(90, 4000))
    assert (uncovered(wanted, rows, threads=2) == uncovered(wanted, rows)).all()


@shapes
def test_counts_weights_and_holders_of_listed_pairs(height, width):
    table, rng = random_table(height, width), np.random.default_rng(0)
    pairs, weights = rng.integers(width, size=(500, 2), dtype=np.int32), rng.random(height) / height
    columns, held = pack(table.T), table[:, pairs[:, 0]] & table[:, pairs[:, 1]]
    assert (cover.cover_counts(pairs, columns) == held.sum(axis=0)).all()
    assert np.allclose(cover.cover_weights(pairs, columns, weights), weights @ held)
    assert (cover.first_holders(pairs, columns) == np.where(held.any(axis=0), held.argmax(axis=0), -1)).all()


@pytest.mark.parametrize(("height", "width"), SHAPES[1:4])
def test_greedy_rows(height, width):
    table, rng = random_table(height, width), np.random.default_rng(0)
    pairs, multiplicity = rng.integers(width, size=(900, 2), dtype=np.int32), rng.integers(1, 9, size=900)
    held, left, expected = table[:, pairs[:, 0]] & table[:, pairs[:, 1]], multiplicity.copy(), []
    while (gains := held @ left).any():
        expected.append(gains.argmax())
        left[held[expected[-1]]] = 0
    assert greedy_rows(pairs, multiplicity, pack(table.T), 0).tolist() == expected


@shapes
@pytest.mark.parametrize("slack", [0, 2])
def test_nearly_exclusive_pairs(height, width, slack):
    table, wanted = random_table(height, width), symmetric(width)
    kept = nearly_exclusive(pack(wanted), pack(table.T), slack)
    assert (unpack(kept, width) == (wanted & (pair_counts(table) <= slack))).all()


def test_conflict_groups_are_maximal_and_leave_no_literal_out():
    table = symmetric(90, 0.3) & ~np.eye(90, dtype=bool)
    groups = conflict_groups(pack(table), np.arange(90))
    assert set(np.concatenate(groups).tolist()) == set(range(90))
    for group in groups:
        assert np.flatnonzero(~table[group].any(axis=0)).tolist() == sorted(group.tolist())


@pytest.mark.parametrize("seed", range(30))
def test_both_propagators_match_naive_propagation(seed):
    clauses = [clause for clause in split(flatten(random_formula(seed, 10, 0))) if len(clause) > 1]
    cnf = Cnf(10, 10, np.array([x for clause in clauses for x in (*clause, -1)], np.int32), Halt())
    pairs = np.array(list(combinations(range(20), 2)), np.int32)
    watched, shared = cnf.empty_rows(len(pairs)), cnf.empty_rows(len(pairs))
    consistent, propagator = cnf.new_solver().closures(pairs, watched), cnf.new_propagator()
    for i, pair in enumerate(pairs.tolist()):
        expected = propagate(clauses, pair)
        assert consistent[i] == propagator.pack(shared[i], pairs[i : i + 1])[0] == (expected is not None)
        assert as_sets([watched[i], shared[i]]) == [expected or set()] * 2


@pytest.mark.parametrize("seed", range(20))
def test_the_solver_grants_each_wish_that_the_earlier_ones_allow(seed):
    rng = np.random.default_rng(seed)
    flat = [x for _ in range(36) for x in (*(2 * rng.choice(10, 3, replace=False) + rng.integers(2, size=3)), -1)]
    cnf = Cnf(10, 10, np.array(flat, np.int32), Halt())
    solver, valid = cnf.new_solver(), models(cnf)
    for _ in range(20):
        preferred, row = rng.integers(20, size=6, dtype=np.int32), cnf.empty_rows(1)[0]
        allowed = [model for model in valid if model.issuperset(preferred[:2].tolist())]
        for wish in preferred[2:].tolist():
            allowed = [model for model in allowed if wish in model] or allowed
        assert solver.solve(preferred, 2, row) == bool(allowed)
        assert not allowed or frozenset(literals_of(row).tolist()) in allowed


def hard_solver(clauses):
    flat = np.array([x for clause in clauses for x in (*clause, -1)], np.int32)
    cnf = Cnf(int(flat.max()) // 2 + 1, 0, flat, Halt())
    return cnf, cnf.new_solver()


def test_forgotten_clauses_give_their_memory_back():
    sizes = []
    for kept in (1 << 30, 0):
        _, solver = hard_solver(pigeonholes(10))
        while solver.conflicts < 6000:
            solver.max_learned = kept
            assert solver.allows(np.empty(0, np.int32), solver.ticks + 100_000) is None
        sizes.append(solver.stored_literals())
    assert sizes[0] > 5 * sizes[1]


@pytest.mark.parametrize("seed", range(6))
def test_the_solver_stays_right_while_it_forgets(seed):
    """Random clauses at the ratio where they are hardest, against PySAT."""
    rng = np.random.default_rng(seed)
    clauses = [(2 * rng.choice(130, 3, replace=False) + rng.integers(2, size=3)).tolist() for _ in range(520)]
    (cnf, solver), reference = hard_solver(clauses), Minisat22(signed(clauses))
    for _ in range(25):
        preferred, row = rng.integers(260, size=3, dtype=np.int32), cnf.empty_rows(1)[0]
        solver.max_learned = 10
        found = solver.solve(preferred, 3, row)
        assert found == reference.solve_limited(signed([preferred.tolist()])[0], expect_interrupt=True)
        assert not found or all(as_sets([row])[0].intersection(clause) for clause in clauses)
    assert solver.conflicts > 500


@pytest.mark.parametrize("fading", [False, True])
@pytest.mark.parametrize(("seed", "size"), [*((seed, 14) for seed in range(10)), (0, 300), (1, 300), (0, None)])
def test_a_walk_keeps_its_rows_valid_and_its_tally_right(seed, size, fading):
    """The last model has over 96 rows, of which a step rates only some."""
    problem, board = prepared(random_formula(seed, size, size // 3) if size else alternatives(11, 10, 10, 9))
    clauses, width = list(split(problem.cnf.clauses)), len(problem.wanted)
    wanted = unpack(problem.wanted, width)
    walk = LocalSearch(problem, np.random.default_rng(seed), LocalSearchParams()).start(
        problem.wanted, board.rows, problem.locks
    )
    if fading:
        walk.max_raised = 20
    for _ in range(5):
        if walk.tally.size > 2:
            walk.drop_cheapest_row()
        walk.run(300_000)
        rows, weights = walk.tally.current_rows(), np.ones((width, width), int)
        table = unpack(rows, width)
        for a, b, extra in walk.tally.raised():
            weights[a, b] = weights[b, a] = 1 + extra
        counts = pair_counts(table)
        loss = (table @ (weights * (wanted & (counts == 1)))) * table
        assert all(row.intersection(clause) for row in as_sets(rows) for clause in clauses)
        assert not (rows & negations(rows)).any()
        assert (bits.row_sizes(rows) == problem.cnf.num_variables).all()
        assert (unpack(walk.tally.open_pairs(), width) == (wanted & (counts == 0))).all()
        assert walk.tally.missing == (wanted & (counts == 0)).sum() // 2
        assert (walk.tally.losses() == loss[:, ::2] + loss[:, 1::2]).all()
        assert walk.least_missing == (wanted & (pair_counts(unpack(walk.best(), width)) == 0)).sum() // 2
    assert walk.steps
    assert not fading or walk.tally.raised()[:, 2].sum() <= 20


@pytest.mark.parametrize("seed", range(15))
def test_the_exclusion_graph_has_the_edges_of_propagation_and_true_cliques(seed):
    problem, _ = prepared(random_formula(seed, 8, 2))
    pairs, clauses = bits.draw_pairs(problem.feasible, 10**6, 0)[::3].copy(), list(split(problem.cnf.clauses))
    graph, everyone = ExclusionGraph(problem.cnf.new_solver(), pairs, seed), np.arange(len(pairs), dtype=np.int32)
    graph.search(200_000, 99)
    friends = {(p, q) for p, q in graph.compatible(everyone, everyone, np.ones(len(pairs)), 1).tolist() if p < q}
    assert friends == {
        (p, q) for p, q in combinations(everyone, 2) if propagate(clauses, pairs[[p, q]].ravel().tolist())
    }
    valid = models(problem.cnf)
    for exclusive in (graph.largest(), graph.grow(everyone)):
        assert len(exclusive) > 1
        assert not any(covers([row], two) for two in combinations(pairs[exclusive].tolist(), 2) for row in valid)
