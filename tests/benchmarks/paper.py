"""The paper's instances with default settings, beside its figures."""

import sys
from statistics import geometric_mean, median

from tests.benchmarks import sources
from tests.benchmarks.harness import WORKERS, options, run_all, verify
from tests.benchmarks.results import PAGE, count_by_seed, lines_of, medians, outcome, publish, table

PAPER = sources.published("sammy")
HOUR = 3600
NOTABLE_SECONDS = 1500  # of the paper's


def check_against_paper(name, run):
    """A figure that contradicts a published one means a fault here, or another formula under the same name."""
    own, paper = run.figures, PAPER[name]
    if own["interactions"] != paper["pairs"] or own["bound"] > paper["rows"] or own["rows"] < paper["bound"]:
        sys.exit(f"{run.model}: {own} contradicts the published {paper}")


def summary(runs, limit):
    def proven(seconds):
        theirs = sum((PAPER[name]["seconds"] or 2 * HOUR) <= seconds for name in runs)
        return [count_by_seed(runs, lambda _, run: run.is_proven(seconds)), theirs]

    def compared(key, sign):
        return [count_by_seed(runs, lambda name, run: sign * (run.figures[key] - PAPER[name][key]) > 0), ""]

    rows = [[f"Proven optimal within {seconds:g} s", *proven(seconds)] for seconds in sorted({min(10, limit), limit})]
    rows.append(["Proven optimal within an hour", "", sum(PAPER[name]["seconds"] is not None for name in runs)])
    rows.append(["Sample smaller than the paper's best", *compared("rows", -1)])
    rows.append(["Sample larger than the paper's best", *compared("rows", 1)])
    rows.append(["Bound higher than the paper's best", *compared("bound", 1)])
    rows.append(["Bound lower than the paper's best", *compared("bound", -1)])
    return table([f"Of {len(runs)} instances", "Here", "Paper"], rows)


def by_instance(figures):
    rows = [[name, own["interactions"], outcome(own), own["megabytes"], outcome(PAPER[name])] for name, own in figures]
    return table(["Instance", "Pairs", "Here", "MB", "Paper"], rows)


def is_notable(name, own):
    return own["rows"] > own["bound"] or (PAPER[name]["seconds"] or HOUR) > NOTABLE_SECONDS


def first_samples(figures):
    ratios = [own["first_rows"] / PAPER[name]["first_rows"] for name, own in figures]
    seconds = [own["first_seconds"] for _, own in figures]
    return (
        f"The first sample is there after {median(seconds):.1f} s in the median, and {max(seconds):.1f} s at most. It "
        f"has {geometric_mean(ratios):.2f} times the rows of the\npaper's first in the geometric mean, and at most "
        f"{max(ratios):.2f} times."
    )


def verdict(runs):
    seconds = {name: median(map(verify, own)) for name, own in runs.items()}
    slowest = max(seconds, key=seconds.get)
    return (
        f"`sammy verify` accepts all {sum(map(len, runs.values()))} samples and reports. On one core it takes "
        f"{median(seconds.values()):.1f} s in the median, and at most {seconds[slowest]:.1f} s,\non {slowest}."
    )


def plot(figures, limit, path):
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(7, 3.6), layout="constrained")
    ours = [own["seconds"] for _, own in figures if own["rows"] == own["bound"]]
    theirs = [seconds for name, _ in figures if (seconds := PAPER[name]["seconds"])]
    curves = (ours, f"sammy-fide, {WORKERS} cores", limit), (theirs, "paper, 12 cores of another machine", HOUR)
    for times, label, end in curves:
        steps = [0, *range(1, len(times) + 1), len(times)]
        axes.step([0.1, *sorted(times), max(end, *times)], steps, where="post", label=label)
    axes.set(xscale="log", xlabel="seconds", ylabel=f"instances proven optimal, of {len(figures)}")
    axes.set(ylim=(0, len(figures)))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def main():
    chosen = options(__doc__, time_limit=60)
    runs = run_all("paper", sources.present(PAPER, sources.instance, chosen.only), chosen.time_limit, chosen.seeds)
    for name, own in runs.items():
        for run in own:
            check_against_paper(name, run)
    figures = [(name, medians(own)) for name, own in runs.items()]
    shown = [entry for entry in figures if is_notable(*entry)] if chosen.write else figures
    parts = [summary(runs, chosen.time_limit), by_instance(shown), first_samples(figures), verdict(runs)]
    publish("paper", "\n\n".join(parts), chosen.write, lines_of(runs))
    if chosen.write:
        plot(figures, chosen.time_limit, PAGE.parent / "images" / "proven.png")


if __name__ == "__main__":
    main()
