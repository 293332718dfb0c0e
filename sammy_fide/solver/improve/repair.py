"""Decide by SAT whether some pairs fit in a given number of rows.

Most pairs are covered by accident once the hard ones are, so the strategies differ in which pairs they demand, and
when. Four are the paper's. `tightest_first` is the one that scales to whole models.
"""

from collections.abc import Callable, Generator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Matrix, Pairs, negations, without
from sammy_fide.solver.bounds.cut_and_price import CutAndPrice
from sammy_fide.solver.cover.pairs.construct import Builder
from sammy_fide.solver.cover.pairs.coverage import count_pairs, some_pairs, sweep_seconds, uncovered
from sammy_fide.solver.cover.proofs import Exclusive, Refuted
from sammy_fide.solver.kernels.bits import transpose
from sammy_fide.solver.kernels.cover.counts import cover_counts, first_holders
from sammy_fide.solver.sat.backends import Backends
from sammy_fide.solver.sat.cover_model import CoverModel
from sammy_fide.solver.sat.engine import CADICAL, KISSAT
from sammy_fide.solver.sat.frame import Frame

MAX_DEMAND_CELLS = 1_500_000  # pairs times rows in one model
LP_ITERATIONS = 5
LEAST_GROWTH = 40  # pairs per call in `tightest_first`; later a tenth of those demanded
RARITY_WEIGHT = 4


@dataclass(frozen=True)
class Question:
    """Does `wanted` fit in `num_rows` rows, of which the first hold `locks` and the next ones `pinned`, one each?

    `pinned` is an exclusive set of wanted pairs that fit in no lock, so pinning loses no solution. `sample` is a known
    larger cover. `allowance` is in nominal seconds of SAT solving. `hard` pairs are worth demanding early.
    """

    wanted: Matrix
    num_rows: int
    locks: Matrix
    pinned: Pairs
    sample: Matrix
    allowance: float
    is_stale: Callable[[], bool]
    hard: Pairs = field(default_factory=lambda: NO_PAIRS)


Outcome = Matrix | Refuted | Exclusive | None
"""The rows, a proof that there are none, or None if the question stays open."""

Attempt = Generator[float, None, Outcome]
_Grow = Callable[[CoverModel, Matrix, Matrix], Generator[float, None, Pairs | Matrix]]


class Repairer:
    def __init__(self, builder: Builder, backends: Backends) -> None:
        self.builder, self.backends, self.rng = builder, backends, builder.rng

    def non_incremental(self, question: Question) -> Attempt:
        """Demand everything at once. Only this can use Kissat, and only a child process can be stopped in Kissat."""
        if count_pairs(question.wanted) * question.num_rows > MAX_DEMAND_CELLS:
            return (yield from self.tightest_first(question))
        name = KISSAT if self.backends.offers(KISSAT) and self.rng.random() < 0.5 else CADICAL
        with ExitStack() as stack:
            model = yield from self._open(question, stack, name)
            yield from model.demand(some_pairs(question.wanted, MAX_DEMAND_CELLS, self.rng))
            return (yield from model.solve(question.allowance, once=name == KISSAT))

    def simple_incremental(self, question: Question) -> Attempt:
        """Add uncovered pairs at random: at least 2.5% of all each time, and everything once past a third."""
        total = count_pairs(question.wanted)
        if total * question.num_rows > 4 * MAX_DEMAND_CELLS:
            return (yield from self.tightest_first(question))

        def grow(model: CoverModel, rows: Matrix, missing: Matrix) -> Generator[float, None, Pairs]:
            yield 0.0
            least = total // 40 + 1
            new = some_pairs(missing, max(least, len(model.demanded)), self.rng)
            if 3 * (len(model.demanded) + len(new)) > total:
                return some_pairs(question.wanted, total, self.rng)
            return np.concatenate([new, some_pairs(question.wanted, least, self.rng)[len(new) :]])

        return (yield from self._refine(question, grow))

    def greedy_incremental(self, question: Question) -> Attempt:
        """Let the trail heuristic go on from the solver's rows, and demand what it placed before it ran out of rows."""
        return (yield from self._refine(question, lambda *state: self._grow_greedily(question, *state)))

    def alternating(self, question: Question) -> Attempt:
        """Like `greedy_incremental`, with a few rounds of cut and price before each call for a larger set to pin."""
        if len(question.locks):
            return (yield from self.greedy_incremental(question))
        demanded = NO_PAIRS
        search = CutAndPrice(self.builder, question.wanted, question.sample, question.pinned, lambda: [demanded])
        search.best = question.pinned

        def grow(model: CoverModel, rows: Matrix, missing: Matrix) -> Generator[float, None, Pairs | Matrix]:
            nonlocal demanded
            new = yield from self._grow_greedily(question, model, rows, missing)
            if new.dtype == np.int32:
                demanded = np.concatenate([model.demanded, new], dtype=np.int32)
                for _ in range(LP_ITERATIONS):
                    if not (yield from search.iterate()):
                        break
            return new

        while len(search.best) <= question.num_rows:
            size = len(search.best)
            asked = replace(question, pinned=search.best)
            outcome = yield from self._refine(asked, grow, demanded, lambda size=size: len(search.best) > size)  # type: ignore[misc]
            if outcome is not None or len(search.best) == size:
                return outcome
        return Exclusive(search.best)

    def tightest_first(self, question: Question) -> Attempt:
        """Add the uncovered pairs that fit the fewest pinned rows and that the known sample covers least."""
        known = transpose(question.sample, len(question.wanted))

        def grow(model: CoverModel, rows: Matrix, missing: Matrix) -> Generator[float, None, Pairs]:
            count = max(LEAST_GROWTH, len(model.demanded) // 10)
            pairs = some_pairs(missing, 100_000, self.rng)
            rarity = RARITY_WEIGHT * cover_counts(pairs, known)
            loose = cover_counts(pairs, transpose(~negations(model.given), len(missing))) + rarity
            shortlist = np.argsort(loose, kind="stable")[: 4 * count]
            pairs = pairs[shortlist]
            fits = self.builder.propagator.count_fits(model.given, pairs, len(rows)) + rarity[shortlist]
            yield 1e-3 + len(loose) * 1.5e-7 + len(pairs) * len(rows) * 1e-7
            return pairs[np.argsort(fits, kind="stable")[:count]]

        return (yield from self._refine(question, grow, question.hard))

    def _open(self, question: Question, stack: ExitStack, name: str) -> Generator[float, None, CoverModel]:
        cnf = self.builder.cnf
        frame = Frame(cnf, self.builder.solver, question.num_rows, question.locks, question.pinned)
        call = stack.enter_context(self.backends.open(name, question.is_stale))
        model = CoverModel(cnf, self.builder.propagator, frame, call, self.backends.slice_seconds)
        yield from model.load()
        model.break_symmetry()
        return model

    def _refine(
        self, question: Question, grow: _Grow, first: Pairs = NO_PAIRS, abandon: Callable[[], bool] = lambda: False
    ) -> Attempt:
        """Solve, and demand more as `grow` says, until the answer holds for all pairs. `grow` may find rows itself."""
        with ExitStack() as stack:
            model = yield from self._open(question, stack, CADICAL)
            new = first
            while len(model.demanded) * question.num_rows <= 4 * MAX_DEMAND_CELLS and not abandon():
                yield from model.demand(new)
                rows = yield from model.solve(question.allowance)
                if not isinstance(rows, np.ndarray):
                    return rows
                missing = uncovered(question.wanted, rows)
                if not missing.any():
                    return rows
                yield sweep_seconds(missing, len(rows))
                grown = yield from grow(model, rows, missing)
                if grown.dtype == np.uint64:
                    return grown.astype(np.uint64)
                new = grown.astype(np.int32)
        return None

    def _grow_greedily(
        self, question: Question, model: CoverModel, rows: Matrix, missing: Matrix
    ) -> Generator[float, None, Pairs | Matrix]:
        start = model.given.copy()
        holders = first_holders(model.demanded, transpose(rows, len(missing)))
        for r, row in enumerate(start):
            self.builder.propagator.pack(row, model.demanded[holders == r])
        built = yield from self.builder.build(question.wanted, start=start, max_rows=len(start))
        if not len(built.stuck):
            return built.rows
        rest = some_pairs(uncovered(question.wanted, built.rows), 2000, self.rng)
        fits = self.builder.propagator.count_fits(built.rows, rest, len(rows))
        count = max(min(int((fits <= 1).sum()), 200 + len(model.demanded)), len(model.demanded) // 10)
        new = np.concatenate([built.stuck, built.placed, rest[np.argsort(fits, kind="stable")[:count]]])
        return np.concatenate([without(new, model.demanded), some_pairs(missing, 1, self.rng)])


def unless_stale(
    attempt: Attempt, is_stale: Callable[[], bool], charge: Callable[[float], None] = lambda _: None
) -> Attempt:
    """Run the attempt, telling `charge` each step's nominal seconds, but drop it once its answer is of no more use."""
    try:
        while not is_stale():
            charge(seconds := next(attempt))
            yield seconds
    except StopIteration as end:
        outcome: Outcome = end.value
        return outcome
    finally:
        attempt.close()
    return None
