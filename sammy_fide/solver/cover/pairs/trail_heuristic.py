"""The paper's initial heuristic: cover pairs greedily, the hardest first, in many partial rows at once.

A *trail* is a partial row with all that its literals propagate. `partial_sample` has the steps, and
`kernels.cover.trails` the argument.
"""

from collections.abc import Generator, Sequence

import numpy as np

from sammy_fide.solver.bitsets import Matrix, pair_matrix
from sammy_fide.solver.cover.pairs.partial_sample import Construction, PartialSample, Reasoners
from sammy_fide.solver.interactions import NO_PAIRS, Literals, Pairs
from sammy_fide.solver.steps import Report, Steps, no_report


class TrailHeuristic(Reasoners):
    """Runs the heuristic on one formula."""

    def build(
        self,
        wanted: Matrix,
        *,
        start: Matrix | None = None,
        sketches: Sequence[Literals] = (),
        seeds: Pairs = NO_PAIRS,
        first: Pairs = NO_PAIRS,
        may_grow: bool = True,
        trusted: bool = True,
        report: Report = no_report,
    ) -> Generator[float, None, Construction]:
        """Return valid rows that cover the pair matrix `wanted`.

        It begins with the partial rows `start`, a row for each sketch, and a row for each pair in `seeds`. A sketch is
        a list of literals, of which its row gets those that fit. The pairs `first` are placed before all others. Unless
        the rows `may_grow` in number, it stops at the first pair that fits in none.

        Unless `trusted`, `wanted` may hold infeasible pairs. Each pair then either ends up in a valid row, or is
        refuted and cleared from `wanted`.
        """
        start = self.cnf.empty_rows(0) if start is None else start
        size, params = len(start) + len(sketches) + len(seeds), self.cnf.params
        worthwhile = min(size // params.rows_per_thread, size * self.cnf.num_variables // params.cells_per_thread)
        partial = PartialSample(self, wanted, max(1, min(self.threads, worthwhile)) if may_grow else 1, size, trusted)
        yield from partial.start(start, sketches, seeds)
        if size > params.many_seeds and not len(start):
            yield from partial.fill_at_random(params.random_share, insist=False)
        stuck = yield from partial.place(iter([np.ascontiguousarray(first)]), may_grow)
        if not len(stuck):
            stuck = yield from partial.cover(may_grow, report)
        return partial.result(len(start), stuck)

    def settle(self, pairs: Matrix, report: Report) -> Steps:
        """Clear the infeasible pairs from the matrix, as `build` does, but forget the rows to save memory."""
        partial = PartialSample(self, pairs, self.threads, 0, trusted=False)
        yield from partial.cover(may_grow=True, report=report, most_rows=self.cnf.params.passing_rows)

    def at_random(self, seeds: Pairs) -> Generator[float, None, Matrix]:
        """A random valid row for each of these feasible pairs."""
        no_pairs = pair_matrix(NO_PAIRS, 2 * self.cnf.num_concrete)
        partial = PartialSample(self, no_pairs, 1, len(seeds), trusted=True)
        yield from partial.start(self.cnf.empty_rows(0), (), seeds)
        yield from partial.fill_at_random(1, insist=True)
        return partial.result(0, NO_PAIRS).rows
