"""Time the readers and the sample files, in CPU seconds and as the best of three runs. Prints Markdown tables.

python -m tests.benchmarks.reading [real] [scaling] [budget] [samples]
"""

import random
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

from sammy_fide.formats import convert, read_formula, read_sample, write_sample
from sammy_fide.model.sample import Sample
from tests.external import SHARED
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


def real(_):
    times = {path: seconds(read_formula, path) for path in sorted((SHARED / "benchmark/models").iterdir())}
    print(f"| Slowest of {len(times)} models | Features | Clauses | Seconds |\n|---|--:|--:|--:|")
    for path in sorted(times, key=times.get, reverse=True)[:4]:
        formula = read_formula(path)
        print(f"| {path.name} | {len(formula.features):,} | {len(formula.clauses):,} | {times[path]:.2f} |")


def scaling(folder):
    sizes = (10_000, 100_000)
    sources = [write_model(realistic_model(size), folder / f"{size}.xml") for size in sizes]
    print(f"| Format | {sizes[0]:,} features | {sizes[1]:,} features | Ratio |\n|---|--:|--:|--:|")
    for format in ("xml", "uvl", "dimacs", "scm.json"):
        times = []
        for source in sources:
            convert(source, folder / "model", format)
            times.append(seconds(read_formula, folder / "model"))
        print(f"| {format} | {times[0]:.3f} | {times[1]:.2f} | {times[1] / times[0]:.1f} |")


def budget(folder, features=200):
    """Optional features with random prices, and a constraint that allows 30% of their total."""
    print(f"| {features} prices up to | Variables | Clauses | Seconds |\n|---|--:|--:|--:|")
    for most in (100, 1_000_000):
        rng = random.Random(0)
        cents = [rng.randint(1, 100 * most) for _ in range(features)]
        members = [f"F{number} {{price {price / 100}}}" for number, price in enumerate(cents)]
        path = put(folder / "budget.uvl", uvl(f"sum(price) <= {sum(cents) * 3 // 1000}", members=members))
        formula, spent = read_formula(path), seconds(read_formula, path)
        print(f"| {most:,}.00 | {formula.num_variables:,} | {len(formula.clauses):,} | {spent:.2f} |")


def samples(folder, rows=39_000, columns=18_000):
    """The size of the largest benchmark's sample, with an eighth of the cells selected. One run each."""
    rng = np.random.default_rng(0)
    a, b, c = (rng.integers(0, 256, (rows, columns // 8), np.uint8) for _ in range(3))
    sample, path = Sample([f"Feature{number}" for number in range(columns)], a & b & c), folder / "sample"
    print(f"| {rows:,} rows of {columns:,} features | GB | Write | Read |\n|---|--:|--:|--:|")
    for format in ("csv", "json"):
        write, read = seconds(write_sample, sample, path, format, runs=1), seconds(read_sample, path, runs=1)
        print(f"| {format} | {path.stat().st_size / 1e9:.1f} | {write:.1f} | {read:.1f} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {part.__name__: part for part in (real, scaling, budget, samples)}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
        print(flush=True)
