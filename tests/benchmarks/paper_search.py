"""The paper's own strategies alone on the paper's instances, beside the full table of strategies."""

import sys
from math import inf
from pathlib import Path

from tests.benchmarks import sources
from tests.benchmarks.harness import options, run_all
from tests.benchmarks.paper import PAPER
from tests.benchmarks.results import count_by_seed, lines_of, publish, table

COMMAND = sys.executable, Path(__file__).with_name("paper_command.py")


def main():
    chosen = options(__doc__, time_limit=60)
    models, limit = sources.present(PAPER, sources.instance, chosen.only), chosen.time_limit
    alone = run_all("paper-search", models, limit, chosen.seeds, command=COMMAND)
    together = run_all("paper", models, limit, chosen.seeds)

    def counts(holds):
        return [count_by_seed(runs, holds) for runs in (alone, together)]

    def proven(seconds):
        theirs = sum((PAPER[name]["seconds"] or inf) <= seconds for name in models)
        return [*counts(lambda _, run: run.is_proven(seconds)), theirs]

    def matching(key, sign):
        return [*counts(lambda name, run: sign * (run.figures[key] - PAPER[name][key]) >= 0), ""]

    rows = [[f"Proven optimal within {seconds:g} s", *proven(seconds)] for seconds in sorted({min(10, limit), limit})]
    rows.append(["Sample as small as the paper's best", *matching("rows", -1)])
    rows.append(["Bound as high as the paper's best", *matching("bound", 1)])
    header = [f"Of {len(models)} instances", "The paper's strategies", "All strategies", "The paper, on 12 cores"]
    publish("paper-search", table(header, rows), chosen.write, lines_of(alone))


if __name__ == "__main__":
    main()
