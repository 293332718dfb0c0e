"""Times the readers and the sample files, in CPU seconds and as the best of three runs."""

import random
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

from sammy_fide.formats.conversion import convert
from sammy_fide.formats.models.reading import read_formula
from sammy_fide.formats.samples.reading import read_sample
from sammy_fide.formats.samples.writing import write_sample
from sammy_fide.model.sample import Sample
from tests.benchmarks import sources
from tests.benchmarks.harness import options
from tests.benchmarks.results import publish, table
from tests.formats.generators import realistic_model, write_model
from tests.formats.support import put, uvl


def seconds(function, *arguments, runs=3):
    times = []
    for _ in range(runs):
        start = time.process_time()
        result = function(*arguments)
        times.append(time.process_time() - start)
        del result
    return min(times)


def real(only):
    names = [name + suffix for name in sources.published("sammy") for suffix in (".xml", ".dimacs")]
    models = sources.present(list(filter(sources.model, names)) or names, sources.model, only)
    times, rows = {name: seconds(read_formula, model) for name, model in models.items()}, []
    for name in sorted(times, key=times.get, reverse=True)[:3]:
        formula = read_formula(models[name])
        rows.append([name, len(formula.features), len(formula.clauses), f"{times[name]:.2f}"])
    return table([f"Slowest of {len(times)} models", "Features", "Clauses", "s"], rows)


def scaling(folder):
    sizes, rows = (10_000, 100_000), []
    models = [write_model(realistic_model(size), folder / f"{size}.xml") for size in sizes]
    for format in ("xml", "uvl", "dimacs", "scm.json"):
        rows.append([f"`{format}`"])
        for model in models:
            convert(model, folder / "model", format)
            rows[-1].append(f"{seconds(read_formula, folder / 'model'):.2f}")
    return table(["Generated model", *(f"{size:,} features, s" for size in sizes)], rows)


def budget(folder, features=200):
    """Optional features with random prices, and a constraint that allows 30% of their total."""
    rows = []
    for most in (100, 1_000_000):
        rng = random.Random(0)
        cents = [rng.randint(1, 100 * most) for _ in range(features)]
        members = [f"F{number} {{price {price / 100}}}" for number, price in enumerate(cents)]
        path = put(folder / "budget.uvl", uvl(f"sum(price) <= {sum(cents) * 3 // 1000}", members=members))
        formula = read_formula(path)
        rows.append([f"{most:,}.00", formula.num_variables, len(formula.clauses), f"{seconds(read_formula, path):.2f}"])
    return table([f"A budget over {features} prices up to", "Variables", "Clauses", "s"], rows)


def samples(folder, rows=39_000, columns=18_000):
    """The size of the largest benchmark's sample, with an eighth of the cells selected. One run each."""
    rng, lines = np.random.default_rng(0), []
    a, b, c = (rng.integers(0, 256, (rows, columns // 8), np.uint8) for _ in range(3))
    sample, path = Sample([f"Feature{number}" for number in range(columns)], a & b & c), folder / "sample"
    for format in ("csv", "json"):
        write, read = seconds(write_sample, sample, path, format, runs=1), seconds(read_sample, path, runs=1)
        lines.append([f"`{format}`", path.stat().st_size / 1e9, write, read])
    return table([f"{rows:,} rows of {columns:,} features", "GB", "Writing, s", "Reading, s"], lines)


def main():
    chosen = options(__doc__, seeds=False)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        tables = [real(chosen.only), *(part(Path(folder)) for part in (scaling, budget, samples))]
    publish("reading", "\n\n".join(tables), chosen.write)


if __name__ == "__main__":
    main()
