"""Medians over seeds, tables, and their way into docs/."""

import csv
from statistics import median_high, median_low

from tests.external import ROOT

PAGE = ROOT / "docs" / "benchmarks.md"
FOLDER = PAGE.with_name("results")


def medians(runs):
    return middle([run.figures for run in runs])


def middle(figures):
    """The median of each figure by itself. Of two middle values, the one that flatters less."""
    return {key: (median_low if key == "bound" else median_high)(own[key] for own in figures) for key in figures[0]}


def outcome(figures):
    if figures["rows"] == figures["bound"]:
        return f"{figures['rows']:,}, proven in {figures['seconds']:,.{int(figures['seconds'] < 100)}f} s"
    return f"{figures['bound']:,} to {figures['rows']:,}"


def count_by_seed(runs, holds):
    """On how many models `holds(name, run)`: the median over the seeds, and the range if there is one."""
    counts = [sum(map(holds, runs, with_seed)) for with_seed in zip(*runs.values(), strict=True)]
    return str(median_low(counts)) + (f" ({min(counts)} to {max(counts)})" if len(set(counts)) > 1 else "")


def table(header, rows):
    def spelt(cell):
        return f"{cell:,}" if isinstance(cell, int) else f"{cell:,.1f}" if isinstance(cell, float) else cell or ""

    def line(cells):
        return "| " + " | ".join(map(spelt, cells)) + " |"

    return "\n".join([line(header), "|---" + "|--:" * (len(header) - 1) + "|", *map(line, rows)])


def lines_of(runs):
    return [{"model": name, **run.figures} for name, own in runs.items() for run in own]


def publish(section, text, write, lines=()):
    """Print the text. With `write`, it goes between the section's two marks, and the lines into a CSV file."""
    print(text, end="\n\n", flush=True)
    if not write:
        return
    mark = f"<!-- {section} -->"
    before, _, after = PAGE.read_text("utf-8").split(mark)
    PAGE.write_text(f"{before}{mark}\n\n{text}\n\n{mark}{after}", "utf-8")
    if lines:
        FOLDER.mkdir(exist_ok=True)
        with (FOLDER / f"{section}.csv").open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, lines[0], lineterminator="\n")
            writer.writeheader()
            writer.writerows(lines)
