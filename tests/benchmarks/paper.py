"""All 55 instances with default settings, beside the paper's figures. Every result is checked independently.

python -m tests.benchmarks.paper [--time-limit 300] [--open-limit 300] [--write] [INSTANCE ...]
"""

import argparse
from collections import Counter

from tests.benchmarks import peers
from tests.benchmarks.harness import (
    OUT,
    PAGE,
    formula_file,
    judge,
    publish,
    published,
    recalled,
    remembered,
    run_sammy,
    table,
)


def is_open(paper):
    return paper["lower_bound"] < paper["sample_size"]


def check(name):
    """Whether the outside referee confirms the bound too. It gives up on hard refutations; `sammy verify` does not."""
    stem, model = OUT / "paper" / name, formula_file(name)
    if not (confirmed := judge(model, stem)["bound_checked"]):
        judge(model, stem, outside=False)
    return confirmed


def plot(runs, papers, path):
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(7, 3.6), layout="constrained")
    ours = [run["wall"] for run in runs.values() if run["optimal"]]
    theirs = [paper["seconds"] for paper in papers.values() if not is_open(paper)]
    for times, label, end in ((ours, "sammy-fide, 2 cores", 300), (theirs, "paper, 12 cores of another machine", 3600)):
        steps = [0, *range(1, len(times) + 1), len(times)]
        axes.step([0.1, *sorted(times), max(end, *times)], steps, where="post", label=label)
    axes.set(xscale="log", xlabel="seconds", ylabel=f"instances proven optimal, of {len(runs)}", ylim=(0, len(runs)))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)


def summary(runs, papers):
    def proven(seconds):
        ours = sum(run["optimal"] and run["wall"] <= seconds for run in runs.values())
        return [ours, sum(not is_open(paper) and paper["seconds"] <= seconds for paper in papers.values())]

    def compared(key, sign):
        return [sum(sign * (run[key] - papers[name][key]) > 0 for name, run in runs.items()), ""]

    rows = [[f"Proven optimal within {seconds:,} s", *proven(seconds)] for seconds in (10, 60, 300)]
    rows.append(["Proven optimal within an hour", "", proven(3700)[1]])
    rows.append(["Sample smaller than the paper's best", *compared("sample_size", -1)])
    rows.append(["Sample larger than the paper's best", *compared("sample_size", 1)])
    rows.append(["Bound higher than the paper's best", *compared("lower_bound", 1)])
    rows.append(["Bound lower than the paper's best", *compared("lower_bound", -1)])
    return table([f"Of {len(runs)} instances", "Here", "Paper"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*")
    parser.add_argument("--time-limit", type=float, default=300)
    parser.add_argument("--open-limit", type=float, default=300, help="for the instances that the paper leaves open")
    parser.add_argument("--peer-limit", type=float, default=60, help="for CAmpactor")
    parser.add_argument("--unchecked", action="store_true", help="only measure, and leave the checks to a later call")
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    papers, runs, rows, checks = published(options.only), {}, [], Counter()
    for name, paper in papers.items():
        limit = options.open_limit if is_open(paper) else options.time_limit
        runs[name] = run = run_sammy(formula_file(name), OUT / "paper" / name, "--time-limit", limit)
        assert run["feasible_interactions"] == paper["feasible_interactions"], name
        assert run["lower_bound"] <= paper["sample_size"] and run["sample_size"] >= paper["lower_bound"], name
    if options.unchecked:
        return
    for name, run in runs.items():
        paper, file = papers[name], OUT / "campactor" / f"{name}.json"
        checks[check(name)] += 1
        if peers.HAS_CAMPACTOR and paper["variables"] == paper["concrete"]:
            remembered(file, peers.campactor, name, options.peer_limit)
        others = [(recalled(path) or {}).get("size") or "" for path in (OUT / "yasa" / f"{name}.json", file)]
        seconds = run["wall"] if run["optimal"] else run["history"][-1]["seconds"]
        here = [run["sample_size"], run["lower_bound"], f"{seconds:.1f}" if run["optimal"] else f"({seconds:.1f})"]
        there = [
            int(paper["sample_size"]),
            int(paper["lower_bound"]),
            "" if is_open(paper) else round(paper["seconds"]),
        ]
        rows.append([name, *here, round(run["megabytes"]), *there, *others])
    header = ["Instance", "Rows", "Bound", "s", "MB", "Paper: rows", "bound", "s", "YASA", "CAmpactor"]
    verdict = (
        f"The referee accepts all {len(runs)} samples and reports, and confirms {checks[True]} bounds. On the other "
        f"{checks[False]}\nit runs out of its conflict budget, and `sammy verify` confirms them."
    )
    publish("paper", "\n\n".join([summary(runs, papers), table(header, rows), verdict]), options.write)
    if options.write:
        plot(runs, papers, PAGE.parent / "images" / "proven.png")


if __name__ == "__main__":
    main()
