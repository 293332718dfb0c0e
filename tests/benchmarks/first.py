"""The first sample: its size against the paper's, and its time against the authors' code and YASA.

python -m tests.benchmarks.first [--write] [INSTANCE ...]
"""

import argparse
from statistics import geometric_mean

from tests.benchmarks import peers
from tests.benchmarks.harness import (
    BENCHMARK,
    OUT,
    formula_file,
    judge,
    publish,
    published,
    read_csv,
    recalled,
    remembered,
    run_sammy,
    table,
)

YASA_SECONDS = 12  # or twelve times ours, if that is more
HUGE = 10_000  # rows: neither YASA nor the outside referee is run on such a model here


def check_pair_counts():
    """Both readings of each XML model against FeatureIDE's count."""
    models = read_csv("models.csv")
    for row in models:
        model = next((BENCHMARK / "models").glob(row["file"] + "*"))
        for concrete, key in (("declared", "feasible_pairs"), ("leaves", "feasible_pairs_leaves")):
            stem = OUT / "counts" / f"{row['file']}-{concrete}"
            run = run_sammy(model, stem, "--time-limit", 0, "--concrete", concrete)
            assert run["feasible_interactions"] == int(row[key]), stem
    return len(models)


def yasa_figures(name, cap):
    run = peers.yasa(name, cap)
    return {"seconds": run["seconds"], "size": run["rows"] and len(run["rows"])}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    reference = {
        row["instance"]: row["cpu_seconds"]
        for row in read_csv("peers.csv")
        if row["tool"] == "reference-first" and row["sample_size"]
    }
    rows, ratios, speedups = [], [], []
    for name, paper in published(options.only).items():
        stem = OUT / "first" / name
        run = recalled(OUT / "paper" / f"{name}.run.json")
        if not (run and run["sample_size"] > HUGE and run["optimal"] and len(run["history"]) == 1):
            run = run_sammy(formula_file(name), stem, "--time-limit", 0)  # else that run ended at its first sample
        assert run["feasible_interactions"] == paper["feasible_interactions"], name
        size, cells = run["sample_size"], ["", ""]
        if size < HUGE:
            judge(formula_file(name), stem)
        if peers.HAS_YASA and size < HUGE:
            other = remembered(OUT / "yasa" / f"{name}.json", yasa_figures, name, max(YASA_SECONDS, 12 * run["wall"]))
            cells = [other["size"] or "", f"{'' if other['size'] else '> '}{other['seconds']:.1f}"]
            speedups += [other["seconds"] / run["wall"]] * (other["seconds"] > 5)
        ratios.append(size / paper["first_size"])
        if name in reference or size > HUGE:
            own = [size, f"{run['wall']:.2f}", round(run["megabytes"])]
            rows.append([name, *own, int(paper["first_size"]), reference.get(name, ""), *cells])
    header = ["Instance", "Rows", "s", "MB", "Paper's rows", "Authors' code, s", "YASA rows", "YASA, s"]
    lines = [
        table(header, rows),
        "",
        f"- Over all {len(ratios)} instances, first samples have {geometric_mean(ratios):.2f} times the paper's rows",
        f"  in the geometric mean, and at most {max(ratios):.2f} times.",
        "- Every count of feasible pairs equals the published one.",
        f"- So do FeatureIDE's counts for {check_pair_counts()} XML models, with `declared` and with `leaves`.",
    ]
    if speedups:
        lines.append(
            f"- YASA takes over 5 s on {len(speedups)} instances. Sammy is {min(speedups):.0f} or more times faster."
        )
    publish("first", "\n".join(lines), options.write)


if __name__ == "__main__":
    main()
