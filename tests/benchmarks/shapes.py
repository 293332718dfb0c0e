"""Shapes on which a plain search is weak: many large groups, and a cardinality group."""

from tests.benchmarks import sources
from tests.benchmarks.harness import OUT, options, run_all
from tests.benchmarks.results import lines_of, medians, outcome, publish, table


def _written(name, lines):
    path = OUT / "generated" / f"{name}.uvl"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(["features", " Root {abstract}", *lines, ""]))
    return path


def alternatives(count, size):
    """So many alternatives of this size, beside twelve optional features."""
    lines = ["  optional", *(f"   Extra{number}" for number in range(12)), "  mandatory"]
    for group in range(count):
        lines += [f"   G{group} {{abstract}}", "    alternative", *(f"     G{group}_{item}" for item in range(size))]
    return _written(f"{count}-alternatives-of-{size}", lines)


def choose(least, most, size):
    members = (f"   F{number}" for number in range(size))
    return _written(f"choose-{least}-to-{most}-of-{size}", [f"  [{least}..{most}]", *members])


def main():
    chosen = options(__doc__, time_limit=60)
    generated = {path.name: path for path in (alternatives(6, 13), alternatives(8, 9), choose(3, 5, 60))}
    names = [*generated, "cnn-light.sxfm.xml"]
    models = sources.present(names, lambda name: generated.get(name) or sources.model(name), chosen.only)
    runs = run_all("shapes", models, chosen.time_limit, chosen.seeds)
    rows = [[name, medians(own)["first_rows"], outcome(medians(own))] for name, own in runs.items()]
    publish("shapes", table(["Model", "First sample", "Result"], rows), chosen.write, lines_of(runs))


if __name__ == "__main__":
    main()
