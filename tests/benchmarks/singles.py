"""Strength 1 on the paper's instances: how many are proven, and how soon. `sammy verify` checks each.

python -m tests.benchmarks.singles [INSTANCE...] [--time-limit 10] [--write]
"""

import argparse
import statistics

from tests.benchmarks.harness import OUT, formula_file, judge, publish, published, run_sammy


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    runs = {}
    for name in published(options.instances):
        stem = OUT / "singles" / f"{name}-{options.time_limit:g}"
        runs[name] = run_sammy(formula_file(name), stem, "--strength", 1, "--time-limit", options.time_limit)
        judge(formula_file(name), stem, outside=False)
    proven = {name: run["wall"] for name, run in runs.items() if run["optimal"] and run["wall"] <= options.time_limit}
    text = (
        f"All {len(runs)} are sampled, and {len(proven)} are proven within {options.time_limit:g} s: half within "
        f"{statistics.median(proven.values()):.1f} s, and the slowest in {max(proven.values()):.1f} s."
    )
    rest = [
        f"{name} ({run['lower_bound']} to {run['sample_size']})" for name, run in runs.items() if name not in proven
    ]
    publish("singles", text + (f" The others are {', '.join(rest)}." if rest else ""), options.write)


if __name__ == "__main__":
    main()
