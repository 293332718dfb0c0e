"""Strength 3 on the formulas of ScalableCA's benchmark, beside the best published sizes.

python -m tests.benchmarks.triples [INSTANCE...] [--time-limit 120] [--pairwise-limit 10] [--no-referee] [--write]

Each is also run at strength 2, for the pairwise bound. `sammy verify` checks every sample and report, and so does the
outside referee, which takes minutes on the largest.
"""

import argparse
import statistics

from tests.benchmarks.harness import BENCHMARK, OUT, judge, publish, read_csv, run_sammy, table


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--pairwise-limit", type=float, default=10)
    parser.add_argument("--no-referee", action="store_true")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    rows, ratios = [], []
    for known in read_csv("triples/published.csv"):
        if options.instances and known["instance"] not in options.instances:
            continue
        name, best = known["instance"], int(known["best_size"])
        model, stem = BENCHMARK / "triples" / f"{name}.dimacs.xz", OUT / "triples" / f"{name}-{options.time_limit:g}"
        run = run_sammy(model, stem, "--strength", 3, "--time-limit", options.time_limit)
        assert run["feasible_interactions"] == int(known["feasible_triples"]), name
        pairwise = run_sammy(model, stem.with_name(f"{name}-pairs"), "--time-limit", options.pairwise_limit)
        verified = judge(model, stem, outside=False)
        if not options.no_referee:
            judge(model, stem, strength=3)
        ratios.append(run["sample_size"] / best)
        sizes = [run["sample_size"], best, f"{ratios[-1]:.2f}", run["lower_bound"], pairwise["lower_bound"]]
        costs = [f"{run['history'][0]['seconds']:.1f}", round(run["megabytes"]), f"{verified['seconds']:.0f}"]
        rows.append([name, run["feasible_interactions"], *sizes, *costs])
    header = ["Instance", "Triples", "Size", "Best published", "Ratio", "Bound", "Pairwise bound"]
    text = table([*header, "First sample, s", "MB", "Verifying, s"], rows)
    publish(
        "triples",
        f"{text}\n\nThe geometric mean of the ratios is {statistics.geometric_mean(ratios):.2f}.",
        options.write,
    )


if __name__ == "__main__":
    main()
