"""One plan through the versions of a model, by `sammy update`, beside a fresh plan for each version."""

import json
import sys
import time

from tests.benchmarks import sources
from tests.benchmarks.harness import OUT, SAMMY, WORKERS, options, output_of, remembered, run_sammy, verify
from tests.benchmarks.results import publish, table

_BUSYBOX = [
    *("2008-04-06_07-17-02", "2008-05-16_16-10-31", "2008-06-04_11-28-24", "2008-06-23_22-31-52"),
    *("2008-07-17_18-26-45", "2008-08-09_16-15-14", "2008-08-29_08-37-07"),
]
_FINANCE = ["2017-11-20", "2017-12-22", "2018-01-23", "2018-02-20", "2018-03-26", "2018-04-23", "2018-05-09"]
HISTORIES = {
    "BusyBox": {version[:10]: f"BusyBox/Pett2021-{version}.xml" for version in _BUSYBOX},
    "FinancialServices": {version: f"FinancialServices01/Nieke2018-{version}.xml" for version in _FINANCE},
}


def updated(folder, model, plan, time_limit, seed, *flags):
    """The figures of one update, whose plan `sammy verify` has accepted, and that plan's file."""
    out = folder / "plan.csv"

    def measure():
        began, limits = time.monotonic(), ["--time-limit", time_limit, "--workers", WORKERS, "--seed", seed]
        rows = json.loads(output_of(SAMMY, "update", model, plan, "-o", out, "--json", *limits, *flags))
        figures = {"seconds": round(time.monotonic() - began, 1)}
        figures |= {fate: len(rows[fate]) for fate in ("unchanged", "changed", "new", "retired")}
        output_of(SAMMY, "verify", model, out)
        print(f"{folder.name}: {figures}", file=sys.stderr)
        return figures | {"rows": figures["unchanged"] + figures["changed"] + figures["new"]}

    return remembered(folder / "run.json", measure), out


def follow(name, models, time_limit, seed):
    """A line for each version after the first, and the figures of an update to the last version once more."""
    fresh = {
        version: run_sammy("plans", f"{name}-{version}", model, time_limit, seed) for version, model in models.items()
    }
    for run in fresh.values():
        verify(run)
    first, *later = models
    plans, lines = dict.fromkeys(("keep", "retire"), fresh[first].sample), []
    for version in later:
        line = {"model": name, "version": version, "fresh": fresh[version].figures["rows"]}
        for way, flags in (("keep", []), ("retire", ["--retire"])):
            folder = OUT / "plans" / f"{name}-{version}-{way}-{time_limit:g}s-seed{seed}"
            figures, plans[way] = updated(folder, models[version], plans[way], time_limit, seed, *flags)
            line |= {f"{way}_{key}": value for key, value in figures.items()}
        lines.append(line)
    again = OUT / "plans" / f"{name}-again-{time_limit:g}s-seed{seed}"
    return lines, updated(again, models[later[-1]], plans["retire"], time_limit, seed)[0]


def in_words(name, lines, again):
    fresh = sum(line["fresh"] for line in lines)
    builds = {way: sum(line[f"{way}_changed"] + line[f"{way}_new"] for line in lines) for way in ("keep", "retire")}
    excess = max(line["retire_rows"] / line["fresh"] for line in lines) - 1
    return (
        f"{name}: sampling afresh takes {fresh:,} builds, keeping every row {builds['keep']:,}, and `--retire` "
        f"{builds['retire']:,}, which is {builds['retire'] / fresh:.2f} times as many.\nWith `--retire` the plan is at "
        f"most {excess:.0%} above the fresh size. An update to the same model takes {again['seconds']} s, and adds "
        f"{again['new']} rows."
    )


def main():
    chosen = options(__doc__, time_limit=60)
    parts, all_lines = [], []
    for name, versions in HISTORIES.items():
        if name.startswith(tuple(chosen.only) or ""):
            models = sources.present(versions, lambda version, versions=versions: sources.model(versions[version]))
            lines, again = follow(name, models, chosen.time_limit, chosen.seeds[0])
            keys = ["fresh", *(f"{way}_{key}" for way in ("keep", "retire") for key in ("changed", "new", "rows"))]
            header = [name, "Fresh", "Keeping: changed", "new", "rows", "`--retire`: changed", "new", "rows"]
            parts += [table(header, [[line[key] for key in ("version", *keys)] for line in lines])]
            parts += [in_words(name, lines, again)]
            all_lines += lines
    publish("plans", "\n\n".join(parts), chosen.write, all_lines)


if __name__ == "__main__":
    main()
