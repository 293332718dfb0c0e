"""The first samples of Linux models that are larger than any of the paper's."""

from tests.benchmarks import sources
from tests.benchmarks.harness import options, run_all
from tests.benchmarks.results import lines_of, medians, publish, table

MODELS = ["linux-2013.dimacs", "linux-2018.dimacs", "linux-21k.xml", "linux-52k.xml"]
COLUMNS = {
    "interactions": "Pairs",
    "rows": "Rows",
    "bound": "Bound",
    "first_seconds": "Built, s",
    "seconds": "Audited and written, s",
    "megabytes": "MB",
}


def main():
    chosen = options(__doc__, time_limit=0)
    runs = run_all("linux", sources.present(MODELS, sources.model, chosen.only), chosen.time_limit, chosen.seeds)
    rows = [[name, *(medians(own)[key] for key in COLUMNS)] for name, own in runs.items()]
    publish("linux", table(["Model", *COLUMNS.values()], rows), chosen.write, lines_of(runs))


if __name__ == "__main__":
    main()
