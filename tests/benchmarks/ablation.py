"""What each strategy contributes: the portfolio without it, on instances that lean on different ones.

python -m tests.benchmarks.ablation [--time-limit 10] [--write]
"""

import argparse

import sammy_fide
from sammy_fide.solver.lineup import STRATEGIES
from sammy_fide.solver.solve import solve
from sammy_fide.solver.task import Task
from tests.benchmarks.harness import OUT, formula_file, publish, remembered, table

INSTANCES = ["FeatureIDE", "financial_services", "integrator_arm7", "Automotive01"]


def measure(name, omitted, limit):
    formula = sammy_fide.read_model(formula_file(name))
    result = solve(formula, Task(time_limit=limit, workers=2, omit=frozenset([omitted])))
    if result.optimal:
        return f"{len(result.sample)} in {result.seconds:.1f} s"
    return f"{result.lower_bound} to {len(result.sample)}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    rows = []
    for omitted in ("nothing", *STRATEGIES):
        files = {name: OUT / "ablation" / f"{name}-{omitted}.json" for name in INSTANCES}
        rows.append(
            [omitted, *(remembered(file, measure, name, omitted, options.time_limit) for name, file in files.items())]
        )
    publish("ablation", table(["Without", *(name.split("-")[0] for name in INSTANCES)], rows), options.write)


if __name__ == "__main__":
    main()
