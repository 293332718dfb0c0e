"""The paper's systems as users have them: from FeatureIDE's XML, with every feature covered that is not abstract."""

from tests.benchmarks import sources
from tests.benchmarks.harness import options, run_all
from tests.benchmarks.results import count_by_seed, lines_of, medians, outcome, publish, table

QUICK_SECONDS = 2


def main():
    chosen = options(__doc__, time_limit=10)
    names = [f"{name}.xml" for name in sources.published("sammy")]
    runs = run_all("models", sources.present(names, sources.model, chosen.only), chosen.time_limit, chosen.seeds)
    proven, quick = (
        count_by_seed(runs, lambda _, run, seconds=seconds: run.is_proven(seconds))
        for seconds in (float("inf"), QUICK_SECONDS)
    )
    figures = {name: medians(own) for name, own in runs.items()}
    rows = [[name, own["interactions"], outcome(own)] for name, own in figures.items() if own["rows"] > own["bound"]]
    text = f"Of {len(runs)} models, {proven} are proven optimal, and {quick} within {QUICK_SECONDS} s."
    text += f" Open in the median:\n\n{table(['Model', 'Pairs', 'Bound and size'], rows)}" if rows else ""
    publish("models", text, chosen.write, lines_of(runs))


if __name__ == "__main__":
    main()
