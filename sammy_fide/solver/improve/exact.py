"""The exact solver: ask whether the whole model fits in as many rows as the bound, and raise the bound if not."""

from sammy_fide.solver.cover.proofs import Exclusive, Refuted
from sammy_fide.solver.cover.universe import Problem
from sammy_fide.solver.portfolio.strategy import Context
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.sat.question import Fitter, Question, unless_stale
from sammy_fide.solver.steps import Steps

MAX_LITERALS = 12_000_000  # rows times the formula's size: more takes gigabytes, and seconds to load
FIRST_ALLOWANCE = 0.5  # short, as the first question comes before the local search knows what is hard
GROWTH = 1.6
HINTS = (100, 100, 400, 1000)  # how many of the hardest pairs are demanded from the start, by chance
TINY_SIZE = 1000  # such a model gets a short try in this process, which is over before a child would have started
TINY_ALLOWANCE = 0.2


def solve_exactly(context: Context[Problem]) -> Steps:
    """How hard a question is depends on the pinned set and on luck, so it starts over with ever larger allowances."""
    problem, board, backends, rng = context.problem, context.board, context.backends, context.rng
    cnf = problem.cnf
    tiny = problem.goal.estimated_size() <= TINY_SIZE and len(cnf.clauses) <= TINY_SIZE
    fitter = Fitter(cnf, cnf.new_solver(), cnf.new_propagator(), Backends(separate=False) if tiny else backends, rng)
    allowance = TINY_ALLOWANCE if tiny else FIRST_ALLOWANCE
    while not board.solved:
        num_rows, pinned, sample = board.bound, board.exclusive, board.rows
        if num_rows * len(cnf.clauses) > MAX_LITERALS:
            return
        if len(problem.locks) + len(pinned) > num_rows:  # a larger set was posted between the two readings
            yield 0.0
            continue

        def is_stale(num_rows: int = num_rows, size: int = len(pinned)) -> bool:
            return board.has_passed(num_rows, size) or cnf.halt.is_set()

        hard = board.hard[: int(rng.choice(HINTS))]
        question = Question(problem.goal, num_rows, problem.locks, pinned, sample, allowance, is_stale, hard)
        outcome = yield from unless_stale(fitter.tightest_first(question), is_stale)
        if isinstance(outcome, Refuted | Exclusive):
            board.post_proof(outcome)
        elif outcome is not None:
            board.post_sample(outcome.rows)
        elif not is_stale():
            fitter.backends, allowance = backends, max(FIRST_ALLOWANCE, allowance * GROWTH)
        yield 0.0
