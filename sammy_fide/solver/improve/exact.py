"""The exact solver: ask SAT whether all interactions fit in as many rows as the bound.

If they do, the sample is minimal. If they do not, the bound rises by one.
"""

from dataclasses import dataclass

from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.proofs import Exclusive, Refuted
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.sat.question import CoverSolver, Question, unless_stale
from sammy_fide.solver.steps import Steps


@dataclass(frozen=True)
class ExactParams:
    max_literals: int = 12_000_000  # rows times the formula's size: more takes gigabytes, and seconds to load
    first_allowance: float = 0.5  # nominal seconds; short, as the local search does not yet know what is hard
    growth: float = 1.6  # of the allowance, after each question that stays open
    hints: tuple[int, ...] = (100, 100, 400, 1000)  # how many hard pairs are demanded from the start, one by chance
    tiny_size: int = 1000  # such a model gets a try in this process, which is over before a child would have started
    tiny_allowance: float = 0.2  # nominal seconds for that try


def solve_exactly(context: Context[Problem], params: ExactParams) -> Steps:
    """Ask until the board is solved.

    How hard a question is depends on its pins and on luck, so each try gets longer.
    """
    problem, board, backends, rng = context.problem, context.board, context.backends, context.rng
    cnf = problem.cnf
    tiny = problem.goal.estimated_size() <= params.tiny_size and len(cnf.clauses) <= params.tiny_size
    cover_solver = CoverSolver(
        cnf, cnf.new_solver(), cnf.new_propagator(), Backends(separate=False) if tiny else backends, rng
    )
    allowance = params.tiny_allowance if tiny else params.first_allowance
    while not board.solved:
        num_rows, pinned, sample = board.bound, board.exclusive, board.rows
        if num_rows * len(cnf.clauses) > params.max_literals:
            return
        if len(problem.locks) + len(pinned) > num_rows:  # a larger set was posted between the two readings
            yield 0.0
            continue
        is_stale = board.staleness(num_rows, pinned)
        hard = board.hard[: int(rng.choice(params.hints))]
        question = Question(problem.goal, num_rows, problem.locks, pinned, sample, allowance, is_stale, hard)
        outcome = yield from unless_stale(cover_solver.tightest_first(question), is_stale)
        if isinstance(outcome, Refuted | Exclusive):
            board.post_proof(outcome)
        elif outcome is not None:
            board.post_sample(outcome.rows)
        elif not is_stale():
            cover_solver.backends, allowance = backends, max(params.first_allowance, allowance * params.growth)
        yield 0.0
