"""Whether the gains hold elsewhere: on the models as users have them, and on generated models of growing size.

python -m tests.benchmarks.generality [--time-limit 10] [--write] [models] [giants] [scaling]
"""

import argparse

from tests.benchmarks.harness import BENCHMARK, OUT, judge, publish, published, run_sammy, table
from tests.formats.generators import realistic_model, write_model

HUGE = 10_000  # rows


def measured(model, limit, outside):
    stem = OUT / "models" / model.name
    run = run_sammy(model, stem, "--time-limit", limit)
    if outside is not None:
        judge(model, stem, outside=outside)
    first = run["history"][0]
    figures = [first["sample_size"], f"{first['seconds']:.1f}", run["sample_size"], run["lower_bound"]]
    return run, [model.name, run["feasible_interactions"], *figures, f"{run['wall']:.1f}", round(run["megabytes"])]


HEADER = ["Model", "Pairs", "First rows", "s", "Rows", "Bound", "s", "MB"]


def xml_models(huge):
    names = [name for name, paper in published().items() if (paper["sample_size"] > HUGE) == huge]
    return [model for name in names for model in (BENCHMARK / "models").glob(f"{name}.xml*")]


def models(limit):
    results = [measured(model, limit, True) for model in xml_models(huge=False)]
    quick = [run["optimal"] and run["wall"] < 2 for run, _ in results]
    rest = table(HEADER, [row for (_, row), done in zip(results, quick, strict=True) if not done])
    proven = sum(run["optimal"] for run, _ in results)
    counts = f"{proven} of {len(results)} are proven optimal within {limit:g} s, {sum(quick)} of them within 2 s."
    return f"{counts} All but those {sum(quick)}:\n\n{rest}"


def giants(_):
    return table(HEADER, [measured(model, 0, None)[1] for model in xml_models(huge=True)])


def scaling(_):
    rows = []
    for size in (1000, 2000, 5000, 10_000):
        stem = OUT / "scaling" / str(size)
        stem.parent.mkdir(parents=True, exist_ok=True)
        run = run_sammy(write_model(realistic_model(size), stem.with_suffix(".xml")), stem, "--time-limit", 0)
        judge(stem.with_suffix(".xml"), stem, outside=False)
        figures = [run["feasible_interactions"], run["wall"], run["megabytes"]]
        if not rows:
            base = figures
        growth = [f"{now / then:.1f}" for now, then in zip(figures, base, strict=True)]
        rows.append([size, figures[0], run["sample_size"], f"{figures[1]:.2f}", round(figures[2]), *growth])
    return table(["Features", "Pairs", "Rows", "s", "MB", "Growth of pairs", "of time", "of memory"], rows)


def main():
    parts = {part.__name__: part for part in (models, giants, scaling)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    for name in options.parts or parts:
        publish(name, parts[name](options.time_limit), options.write)


if __name__ == "__main__":
    main()
