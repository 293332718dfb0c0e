"""How the first sample's time and memory grow, on generated models."""

from tests.benchmarks.harness import OUT, options, run_all
from tests.benchmarks.results import lines_of, medians, publish, table
from tests.formats.generators import realistic_model, write_model

SIZES = (1000, 2000, 5000, 10_000)


def main():
    chosen = options(__doc__, time_limit=0, names=False)
    (folder := OUT / "generated").mkdir(parents=True, exist_ok=True)
    models = {str(size): write_model(realistic_model(size), folder / f"{size}.xml") for size in SIZES}
    runs = run_all("scaling", models, chosen.time_limit, chosen.seeds)
    keys = ("interactions", "rows", "seconds", "megabytes")
    rows = [[int(size), *(medians(own)[key] for key in keys)] for size, own in runs.items()]
    publish("scaling", table(["Features", "Pairs", "Rows", "s", "MB"], rows), chosen.write, lines_of(runs))


if __name__ == "__main__":
    main()
