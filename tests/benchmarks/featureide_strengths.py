"""Sammy beside YASA at strengths 1 and 3, on FeatureIDE's command line and judged by its SampleTester.

    python -m tests.benchmarks.featureide_strengths [--seconds 5] [--only NAME...] [--out out/featureide] [--write]

Needs what `tests.benchmarks.featureide` needs, and resumes like it. All runs of one model follow each other.
"""

import argparse
import sys
from pathlib import Path

from tests.benchmarks.featureide import PAGE, compare
from tests.benchmarks.harness import remembered, table
from tests.external import ROOT, SHARED

MARK = "<!-- strengths -->"
STRENGTHS = (1, 3)
MODELS = [
    "corpus/uvl/server/Server.uvl",
    "corpus/uvl/pizzas/Pizzas.uvl",
    "corpus/xml/CommandLineConfigurator.xml",
    "corpus/uvl/sandwich.uvl",
    "corpus/xml/BikeConfigurator.xml",
    "corpus/xml/GPL-AHEAD.xml",
    "benchmark/models/berkeleyDB1.xml",
    "benchmark/models/axTLS.xml",
    "benchmark/models/Violet.xml",
    "corpus/uvl/multicloud.uvl",
]


def measured(model, strength, seconds, folder):
    """A line of the table. A sample that SampleTester rejects ends the program."""
    row = remembered(folder / f"{model.name}.t{strength}.json", compare, model, seconds, folder, strength)
    if row["invalid"] or row["coverage"] != 1.0:
        sys.exit(f"SampleTester rejects the sample of {model.name} at strength {strength}: {row}")
    runs = [cell for run in ("yasa", "first", "sammy") for cell in (row[run]["size"], f"{row[run]['seconds']:.1f}")]
    return [model.name, row["features"], strength, *runs, row["bound"]]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=5, help="Sammy's time limit")
    parser.add_argument("--out", type=Path, default=ROOT / "out" / "featureide")
    part = parser.add_mutually_exclusive_group()
    part.add_argument("--only", nargs="+", default=[""], metavar="NAME", help="the models whose names start so")
    part.add_argument("--write", action="store_true", help="put the results into docs/featureide.md")
    options = parser.parse_args()
    folder = options.out / f"{options.seconds:g}s"

    models = [SHARED / name for name in MODELS if Path(name).name.startswith(tuple(options.only))]
    rows = [measured(model, strength, options.seconds, folder) for model in models for strength in STRENGTHS]
    sammy = ["Sammy, first", "s", f"Sammy, {options.seconds:g} s", "s", "Lower bound"]
    text = table(["Model", "Features", "Strength", "YASA", "s", *sammy], sorted(rows, key=lambda row: row[2]))
    text += (
        f"\n\n`SampleTester` finds no invalid configuration, and coverage 1.0, in Sammy's {len(rows)} final samples."
    )
    print(text)
    if options.write:
        before, _, after = PAGE.read_text("utf-8").split(MARK)
        PAGE.write_text("\n\n".join([before + MARK, text, MARK + after]), "utf-8")


if __name__ == "__main__":
    main()
