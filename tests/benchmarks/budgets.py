"""`--max-size` at half the optimum beside a cut sample and YASA."""

from statistics import median_high

import numpy as np

import sammy_fide
from tests.benchmarks import peers, sources
from tests.benchmarks.harness import OUT, options, remembered, run_all, run_sammy
from tests.benchmarks.results import publish, table

HALVED = [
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


def count_pairs(selected, deselected):
    literals = np.concatenate([selected, deselected], axis=1).astype(np.float32)
    return int(np.triu(literals.T @ literals > 0, 1).sum())


def covered(run, limit):
    """By the first so many rows of its sample."""
    formula, sample = sammy_fide.read_model(run.model), sammy_fide.read_sample(run.sample)
    columns = {abs(formula.features[feature]): i for i, feature in enumerate(sample.features)}
    selected = sample.selected(0, limit)[:, [columns[v] for v in formula.concrete_variables]]
    return count_pairs(selected, ~selected)


def yasa_covered(model, limit):
    rows = np.array(peers.yasa(model, 600, limit)["rows"])
    return count_pairs(rows > 0, rows < 0)


def max_size(seconds, seeds):
    papers, rows = sources.published("sammy"), []
    models = sources.present(papers, sources.instance, HALVED)
    for name, complete in run_all("paper", models, 60, seeds).items():
        model, limit, total = models[name], papers[name]["rows"] // 2, papers[name]["pairs"]
        runs = [run_sammy("max-size", name, model, seconds, seed, "--max-size", limit) for seed in seeds]
        assert all(run.report["covered_interactions"] == covered(run, limit) for run in runs), name
        left = [median_high(total - covered(run, limit) for run in own) for own in (runs, complete)]
        file = OUT / "max-size" / f"{name}-yasa.json"
        other = total - remembered(file, yasa_covered, model, limit) if peers.HAS_YASA else ""
        rows.append([name, limit, total, *left, other])
    return table(["Instance", "N", "Pairs", "Left by `--max-size`", "by the first N rows", "by YASA"], rows)


def main():
    chosen = options(__doc__, time_limit=5, names=False)
    publish("max-size", max_size(chosen.time_limit, chosen.seeds), chosen.write)


if __name__ == "__main__":
    main()
