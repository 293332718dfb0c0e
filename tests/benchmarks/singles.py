"""Strength 1 on the paper's instances: how many are proven, and how soon."""

from statistics import median

from tests.benchmarks import sources
from tests.benchmarks.harness import options, run_all
from tests.benchmarks.results import count_by_seed, lines_of, medians, publish


def main():
    chosen = options(__doc__, time_limit=10)
    models = sources.present(sources.published("sammy"), sources.instance, chosen.only)
    runs = run_all("singles", models, chosen.time_limit, chosen.seeds, "--strength", 1)
    seconds = [medians(own)["seconds"] for own in runs.values()]
    text = (
        f"Of {len(runs)} instances, {count_by_seed(runs, lambda _, run: run.is_proven())} are proven optimal. Half "
        f"end within {median(seconds):.1f} s, and the slowest after {max(seconds):.1f} s."
    )
    publish("singles", text, chosen.write, lines_of(runs))


if __name__ == "__main__":
    main()
