"""`--max-size` at half the optimum beside a cut sample and YASA, and `--extend` across versions of a model."""

from statistics import median_high

import numpy as np
from pysat.solvers import Minisat22

import sammy_fide
from tests.benchmarks import peers, sources
from tests.benchmarks.harness import OUT, options, remembered, run_all, run_sammy, verify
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
VERSIONS = [
    ("busybox-1_29_2", "busybox_2020-12-16_21-53-05"),
    ("fiasco_2017-09-26_11-30-56", "fiasco_2020-12-01_14-09-14"),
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


def count_kept(before, after):
    """The rows that the new model still allows, by another SAT solver. Each must be in the new sample as it was."""
    formula, valid = sammy_fide.read_model(after.model), 0
    with Minisat22(bootstrap_with=formula.clauses) as solver:
        for row, kept in zip(*(sammy_fide.read_sample(run.sample) for run in (before, after)), strict=False):
            renamed = {name.replace("ENABLE_", "CONFIG_", name.startswith("ENABLE_")): row[name] for name in row}
            known = {name: on for name, on in renamed.items() if name in formula.features}
            if solver.solve([formula.features[name] * (1 if on else -1) for name, on in known.items()]):
                assert known.items() <= kept.items(), after.folder
                valid += 1
    return valid


def extend(seconds, seeds):
    models, rows = sources.present([f"{name}.dimacs" for names in VERSIONS for name in names], sources.model), []
    for old, new in VERSIONS:
        if not models.keys() >= {f"{old}.dimacs", f"{new}.dimacs"}:
            continue
        figures = []
        for seed in seeds:
            before = run_sammy("extend", old, models[f"{old}.dimacs"], seconds, seed)
            after = run_sammy("extend", new, models[f"{new}.dimacs"], seconds, seed, "--extend", before.sample)
            verify(before)
            verify(after)
            sizes = [run.figures["rows"] for run in (before, after)]
            figures.append([sizes[1], after.report["reuse"]["lower_bound"], sizes[0], count_kept(before, after)])
        rows.append([f"{old} to {new}", *median_high(figures)])
    return table(["Versions", "Rows", "Bound for the task", "Given", "Of those, still valid"], rows)


def main():
    chosen = options(__doc__, time_limit=5, names=False)
    publish("max-size", max_size(chosen.time_limit, chosen.seeds), chosen.write)
    publish("extend", extend(chosen.time_limit, chosen.seeds), chosen.write)


if __name__ == "__main__":
    main()
