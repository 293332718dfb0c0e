"""`--max-size` at half the optimum beside a cut sample and YASA, and `--extend` across versions of a model.

python -m tests.benchmarks.budgets [--time-limit 5] [--write]
"""

import argparse

import numpy as np

import sammy_fide
from tests.benchmarks import peers
from tests.benchmarks.harness import (
    BENCHMARK,
    OUT,
    beside,
    formula_file,
    judge,
    publish,
    published,
    remembered,
    run_sammy,
    table,
)

INSTANCES = [
    "gpl",
    "dell",
    "berkeleyDB1",
    "berkeleyDB2",
    "soletta_2015",
    "BankingSoftware",
    "fiasco_2020",
    "DMIE",
    "WaterlooGenerated",
    "busybox_2007",
]
VERSIONS = [
    ("busybox-1_29_2", "busybox_2020-12-16_21-53-05"),
    ("fiasco_2017-09-26_11-30-56", "fiasco_2020-12-01_14-09-14"),
]


def count_pairs(selected, deselected):
    literals = np.concatenate([selected, deselected], axis=1).astype(np.float32)
    return int(np.triu(literals.T @ literals > 0, 1).sum())


def covered(name, stem, limit):
    formula, sample = sammy_fide.read_model(formula_file(name)), sammy_fide.read_sample(beside(stem, ".csv"))
    columns = {abs(formula.features[feature]): i for i, feature in enumerate(sample.features)}
    selected = sample.selected(0, limit)[:, [columns[v] for v in formula.concrete_variables]]
    return count_pairs(selected, ~selected)


def yasa_covered(name, limit):
    rows = np.array(peers.yasa(name, 600, limit)["rows"])
    return count_pairs(rows > 0, rows < 0)


def max_size(seconds):
    rows = []
    for name, paper in published(INSTANCES).items():
        limit, full, stem = int(paper["sample_size"]) // 2, OUT / "paper" / name, OUT / "max-size" / name
        total = run_sammy(formula_file(name), full, "--time-limit", 300)["feasible_interactions"]
        run = run_sammy(formula_file(name), stem, "--time-limit", seconds, "--max-size", limit)
        assert run["covered_interactions"] == covered(name, stem, limit), name
        other = total - remembered(beside(stem, ".yasa.json"), yasa_covered, name, limit) if peers.HAS_YASA else ""
        rows.append(
            [name, limit, total, total - run["covered_interactions"], total - covered(name, full, limit), other]
        )
    return table(["Instance", "N", "Pairs", "Left by `--max-size`", "by the first N rows", "by YASA"], rows)


def extend(seconds):
    from pysat.solvers import Minisat22

    rows = []
    for names in VERSIONS:
        old, new = (BENCHMARK / "models" / f"{name}.dimacs" for name in names)
        before, after = (OUT / "extend" / name for name in names)
        run_sammy(old, before, "--time-limit", seconds)
        run = run_sammy(new, after, "--time-limit", seconds, "--extend", beside(before, ".csv"))
        judge(new, after)
        formula, valid = sammy_fide.read_model(new), 0
        given, result = (list(sammy_fide.read_sample(beside(stem, ".csv"))) for stem in (before, after))
        with Minisat22(bootstrap_with=formula.clauses) as solver:
            for row, kept in zip(given, result, strict=False):
                renamed = {name.replace("ENABLE_", "CONFIG_", name.startswith("ENABLE_")): row[name] for name in row}
                known = {name: on for name, on in renamed.items() if name in formula.features}
                if solver.solve([formula.features[name] * (1 if on else -1) for name, on in known.items()]):
                    assert known.items() <= kept.items(), names
                    valid += 1
        rows.append(
            [
                " to ".join(names),
                len(given),
                valid,
                len(given) - valid,
                len(result),
                run["reuse"]["lower_bound"],
            ]
        )
    return table(["Versions", "Given", "Still valid, all kept", "Repaired", "Rows", "Bound for the task"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=5)
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    publish("max-size", max_size(options.time_limit), options.write)
    publish("extend", extend(options.time_limit), options.write)


if __name__ == "__main__":
    main()
