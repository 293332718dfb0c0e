"""What the solver's benchmarks share: remembered measurements, whole-command runs, the referee, and tables in docs/."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from tests.external import ROOT, SHARED

BENCHMARK = SHARED / "benchmark"
OUT = Path(os.environ.get("SAMMY_BENCH_OUT", ROOT / "out" / "benchmarks"))
PAGE = ROOT / "docs" / "benchmarks.md"
SAMMY = Path(sys.executable).with_name("sammy")
ENVIRONMENT = {
    name: value for name, value in os.environ.items() if name != "PYTHONPATH"
}  # each build runs its own code

# A child's peak memory counts its parent's, so a small process in between does the measuring.
METER = """
import resource, subprocess, sys, time
started = time.monotonic()
subprocess.run(sys.argv[1:], check=True)
print(time.monotonic() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def read_csv(name):
    with (BENCHMARK / name).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def published(only=()):
    """The paper's figures by instance, for all or for those whose names start with one of `only`."""
    rows = {row.pop("instance"): row for row in read_csv("published.csv")}
    chosen = [name for name in rows if not only or name.startswith(tuple(only))]
    return {name: {key: float(value or "nan") for key, value in rows[name].items()} for name in chosen}


def formula_file(name):
    return BENCHMARK / "formulas" / f"{name}.scm.json.xz"


def remembered(file, measure, *arguments):
    """The stored result, or a new one. This is what makes a benchmark resumable."""
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        draft = file.with_suffix(".part")
        draft.write_text(json.dumps(measure(*arguments)))
        draft.replace(file)
        print(file.name, file.read_text()[:200], file=sys.stderr, flush=True)
    return json.loads(file.read_text())


def recalled(file):
    return json.loads(file.read_text()) if file.exists() else None


def beside(stem, suffix):
    return stem.with_name(stem.name + suffix)


def run_sammy(model, stem, *flags, command=SAMMY):
    """Run the whole command, remembering its wall time, its peak memory and its report's figures."""

    def measure():
        files = ["-o", beside(stem, ".csv"), "--report", beside(stem, ".report.json")]
        words = list(map(str, [command, "sample", model, "--workers", "2", *files, *flags]))
        done = subprocess.run(
            [sys.executable, "-S", "-c", METER, *words], capture_output=True, text=True, env=ENVIRONMENT
        )
        if done.returncode:
            sys.exit(f"{' '.join(words)} failed:\n{done.stderr}")
        wall, kilobytes = map(float, done.stdout.split())
        report = json.loads(files[3].read_text("utf-8"))
        kind = (report.pop("certificate") or {}).get("kind")
        return {"wall": wall, "megabytes": kilobytes / 1024, "kind": kind, **report}

    return remembered(beside(stem, ".run.json"), measure)


def judge(model, stem, concrete="declared", *, outside=True, strength=2):
    """Have a run's sample and report checked by the outside referee, or by `sammy verify`. A fault ends the program."""

    def measure():
        checker = [sys.executable, SHARED / "tools" / "check_sample.py"] if outside else [SAMMY, "verify"]
        files = [model, beside(stem, ".csv"), "--report", beside(stem, ".report.json"), "--concrete", concrete]
        files += ["--strength", str(strength)] if outside else []  # `verify` takes it from the report
        started = time.monotonic()
        done = subprocess.run([*checker, *files], capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"{stem} was rejected: {done.stdout}{done.stderr}")
        return {"seconds": time.monotonic() - started, **(json.loads(done.stdout) if outside else {})}

    return remembered(beside(stem, ".referee.json" if outside else ".verify.json"), measure)


def table(header, rows):
    def line(cells):
        return "| " + " | ".join(f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells) + " |"

    return "\n".join([line(header), "|---" + "|--:" * (len(header) - 1) + "|", *map(line, rows)])


def publish(section, text, write):
    """Print the text and, if asked, put it between the section's two marks in docs/benchmarks.md."""
    print(text)
    if write:
        mark = f"<!-- {section} -->"
        before, _, after = PAGE.read_text("utf-8").split(mark)
        PAGE.write_text(f"{before}{mark}\n\n{text}\n\n{mark}{after}", "utf-8")
