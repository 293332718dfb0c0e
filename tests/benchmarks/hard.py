"""The hard cases: several seeds, many groups, cardinalities and the largest models, beside another build if named.

python -m tests.benchmarks.hard [seeds|shapes|first|giants]... [--before OTHER/bin/sammy] [--unchecked] [--write]

The two builds take turns on each run. `sammy verify` checks each result of this one.
"""

import argparse
from pathlib import Path
from statistics import median

from tests.benchmarks.harness import BENCHMARK, OUT, SAMMY, formula_file, judge, publish, published, run_sammy, table
from tests.external import SHARED

FOLDER = OUT / "hard"
SEEDS = (1, 2, 3)
LINUX = ["linux-2013.dimacs.xz", "linux-2018.dimacs.xz", "linux-21k.xml.xz"]


class Builds:
    def __init__(self, before, checked):
        self.commands = ({"before": before} if before else {}) | {"now": SAMMY}
        self._checked = checked

    def run(self, model, limit, seed=0, only=None):
        """By build, its run."""
        name, flags = f"{model.name}-{limit}-{seed}", ("--time-limit", limit, "--seed", seed)
        runs = {
            build: run_sammy(model, FOLDER / build / name, *flags, command=command)
            for build, command in self.commands.items()
            if only in (None, build)
        }
        if self._checked:
            judge(model, FOLDER / "now" / name, outside=False)
        return runs

    def table(self, first, rows):
        return table([first, *(build.capitalize() for build in self.commands)], rows)


def outcome(run):
    if run["optimal"]:
        return f"{run['sample_size']:,}, proven in {run['wall']:.1f} s"
    return f"{run['lower_bound']:,} to {run['sample_size']:,}"


def seeds(builds):
    papers = {name: paper for name, paper in published().items() if not name.startswith("Automotive02")}
    runs = [{name: builds.run(formula_file(name), 60, seed) for name in papers} for seed in SEEDS]

    def line(label, holds):
        counts = {b: [sum(holds(n, own[n][b]) for n in papers) for own in runs] for b in builds.commands}
        return [label, *(f"{median(own)} ({', '.join(map(str, own))})" for own in counts.values())]

    rows = [line(f"Proven in {s} s", lambda _, run, s=s: run["optimal"] and run["wall"] <= s) for s in (10, 60)]
    rows.append(line("No larger than the paper's best", lambda n, run: run["sample_size"] <= papers[n]["sample_size"]))
    return builds.table(f"Of {len(papers)} instances: the median, and by seed", rows)


def alternatives(count, size):
    """So many alternatives of this size, beside twelve optional features."""
    lines = [
        "features",
        " Root {abstract}",
        "  optional",
        *(f"   Extra{number}" for number in range(12)),
        "  mandatory",
    ]
    for group in range(count):
        lines += [f"   G{group} {{abstract}}", "    alternative", *(f"     G{group}_{item}" for item in range(size))]
    FOLDER.mkdir(parents=True, exist_ok=True)
    (path := FOLDER / f"{count}-alternatives-of-{size}.uvl").write_text("\n".join(lines) + "\n")
    return path


def shapes(builds):
    cases = [(formula_file("BattleofTanks"), 10), (alternatives(6, 13), 10), (alternatives(8, 9), 10)]
    cases += [(formula_file("Automotive01"), 60), (BENCHMARK / "beyond" / "cnn-light.sxfm.xml.xz", 60)]
    cases.append((SHARED / "cases" / "shapes" / "choose-3-to-5-of-60.uvl", 10))
    rows = [[f"{stem(model)}, {limit} s", *map(outcome, builds.run(model, limit).values())] for model, limit in cases]
    return builds.table("Model and time limit", rows)


def first(builds):
    def cell(run):
        return (
            f"{run['history'][0]['sample_size']:,} in {run['history'][0]['seconds']:.1f} s, {run['megabytes']:,.0f} MB"
        )

    rows = [[stem(Path(name)), *map(cell, builds.run(BENCHMARK / "beyond" / name, 0).values())] for name in LINUX]
    largest = builds.run(BENCHMARK / "beyond" / "linux-52k.xml.xz", 0, only="now")["now"]
    rows.append(["linux-52k", *["not run"] * (len(builds.commands) - 1), cell(largest)])
    return builds.table("First sample", rows)


def giants(builds):
    rows = [[name, *map(outcome, builds.run(formula_file(name), 300).values())] for name in published(["Automotive02"])]
    return builds.table("Instance", rows)


def stem(model):
    return model.name.partition(".")[0]


def main():
    parts = {part.__name__: part for part in (seeds, shapes, first, giants)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--before", type=Path, help="the `sammy` of another build")
    parser.add_argument("--unchecked", action="store_true", help="only measure, and leave the checks to a later call")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    for name in options.parts:
        publish(f"hard {name}", parts[name](Builds(options.before, not options.unchecked)), options.write)


if __name__ == "__main__":
    main()
