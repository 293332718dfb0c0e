"""The `sammy` command with only the paper's strategies. The real one has no flag for that."""

from dataclasses import replace

from sammy_fide import cli
from sammy_fide.solver import strategies
from sammy_fide.solver.cover.pairs.problem import PairProblem
from sammy_fide.solver.improve.lns import NeighbourhoodParams
from sammy_fide.solver.improve.repair import Repairer

ROWS = {row.name: row for row in strategies.STRATEGIES if row.works_on is PairProblem}
REPAIRS = (Repairer.non_incremental, Repairer.simple_incremental, Repairer.greedy_incremental, Repairer.alternating)

# The paper gives most of its cores to the neighbourhood search, and one each to cut and price and the exact solver.
PAPERS_STRATEGIES = (
    replace(ROWS["restarts"], share=strategies.always(1)),
    replace(ROWS["cut and price"], share=strategies.always(1)),
    replace(ROWS["exact"], share=strategies.always(1)),
    replace(
        ROWS["neighbourhoods"],
        params=NeighbourhoodParams(repairs=tuple((repair, 1 / len(REPAIRS)) for repair in REPAIRS)),
        share=strategies.always(2),
        delay=0,
        workers_per_copy=2,
    ),
)

if __name__ == "__main__":
    strategies.STRATEGIES = PAPERS_STRATEGIES
    cli.main()
