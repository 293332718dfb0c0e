"""Strength 3 on formulas of ScalableCA's benchmark, beside the best published sizes."""

import sys
from statistics import geometric_mean, median

from tests.benchmarks import sources
from tests.benchmarks.harness import OUT, options, run_all, verify
from tests.benchmarks.results import lines_of, medians, publish, table

BEST = sources.published("scalableca")


def without_names(name, file):
    """Those tools cover every variable, and Sammy only the named ones if there are any."""
    (copy := OUT / "generated" / f"{name}.cnf").parent.mkdir(parents=True, exist_ok=True)
    copy.write_bytes(b"".join(line for line in file.read_bytes().splitlines(True) if not line.startswith(b"c")))
    return copy


def main():
    chosen = options(__doc__, time_limit=120)
    files = sources.present(BEST, sources.scalableca_formula, chosen.only)
    models = {name: without_names(name, file) for name, file in files.items()}
    runs = run_all("triples", models, chosen.time_limit, chosen.seeds, "--strength", 3)
    rows, ratios = [], []
    for name, own in runs.items():
        figures, best = medians(own), BEST[name]
        if any(run.figures["interactions"] != best["triples"] for run in own):
            sys.exit(f"{name}: the count of triples is not the published {best['triples']:,}")
        ratios.append(figures["rows"] / best["rows"])
        costs = [figures["first_seconds"], figures["megabytes"], median(map(verify, own))]
        rows.append([name, best["triples"], figures["rows"], best["rows"], figures["bound"], *costs])
    header = ["Instance", "Triples", "Rows", "Best published", "Bound", "First sample, s", "MB", "Verifying, s"]
    mean = f"In the geometric mean, a sample has {geometric_mean(ratios):.2f} times the best published size."
    publish("triples", f"{table(header, rows)}\n\n{mean}", chosen.write, lines_of(runs))


if __name__ == "__main__":
    main()
