"""The trail heuristic: cover pairs greedily, the hardest first, in many partial configurations at once."""

from collections.abc import Generator, Sequence

import numpy as np

from sammy_fide.solver.arrays import NO_PAIRS, Literals, Matrix, Pairs
from sammy_fide.solver.cover.pairs.team import Construction, Team, Tools
from sammy_fide.solver.kernels.bits import zeros
from sammy_fide.solver.steps import Report, Steps

CELLS_PER_THREAD = 1_000_000  # starting rows times variables: a smaller task is over before threads would pay
ROWS_PER_THREAD = 64  # at least, since threads that open rows at the same time may each open one too many
MANY_SEEDS = 8000  # so many rows cover most pairs by chance
RANDOM_SHARE = 0.6  # of those rows are tried; the others stay open for the pairs that chance misses
MOST_PASSING_ROWS = 4000  # for each thread, where rows only serve to show what is feasible


class Builder(Tools):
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
        report: Report = lambda _: None,
    ) -> Generator[float, None, Construction]:
        """Begin with the partial rows `start`, a row for each sketch and each seed, and `first` in the queue.

        A sketch's row gets those of its literals that fit. Unless `trusted`, `wanted` may hold infeasible pairs. Each
        pair ends up in a valid row, or is refuted and cleared from `wanted`.
        """
        start = self.cnf.empty_rows(0) if start is None else start
        size = len(start) + len(sketches) + len(seeds)
        parts = max(1, min(self.threads, size // ROWS_PER_THREAD, size * self.cnf.num_variables // CELLS_PER_THREAD))
        team = Team(self, wanted, parts if may_grow else 1, size, trusted)
        yield from team.start(start, sketches, seeds)
        if size > MANY_SEEDS and not len(start):
            yield from team.fill_at_random(RANDOM_SHARE, insist=False)
        stuck = yield from team.place(iter([np.ascontiguousarray(first)]), may_grow)
        if not len(stuck):
            stuck = yield from team.cover(may_grow, report)
        return team.result(len(start), stuck)

    def settle(self, pairs: Matrix, report: Report) -> Steps:
        """Clear the infeasible ones from these pairs, as `build` does, but keep no row for long."""
        team = Team(self, pairs, self.threads, 0, trusted=False)
        yield from team.cover(may_grow=True, report=report, most_rows=MOST_PASSING_ROWS)

    def at_random(self, seeds: Pairs) -> Generator[float, None, Matrix]:
        """A random valid row for each of these feasible pairs."""
        team = Team(self, zeros(2 * self.cnf.num_concrete, 2 * self.cnf.num_concrete), 1, len(seeds), trusted=True)
        yield from team.start(self.cnf.empty_rows(0), (), seeds)
        yield from team.fill_at_random(1, insist=True)
        return team.result(0, NO_PAIRS).rows
