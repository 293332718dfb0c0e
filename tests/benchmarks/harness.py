"""Runs the whole `sammy` command, checks its results, and remembers both, so that a benchmark can be resumed."""

import argparse
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from tests.external import ROOT

OUT = Path(os.environ.get("SAMMY_BENCH_OUT", ROOT / "out" / "benchmarks"))
SAMMY = Path(sys.executable).with_name("sammy")
WORKERS = 2
SEEDS = [1, 2, 3]
LARGEST_KEPT = 100 << 20  # bytes of a sample that has been checked

# A child's peak memory counts its parent's, so a small process in between does the measuring.
METER = """
import resource, subprocess, sys, time
started = time.monotonic()
subprocess.run(sys.argv[1:], check=True)
seconds, peak = time.monotonic() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(seconds, peak / 2 ** (20 if sys.platform == "darwin" else 10))
"""


def options(description, time_limit=None, *, seeds=True, names=True):
    parser = argparse.ArgumentParser(description=description)
    if names:
        parser.add_argument("only", nargs="*", metavar="NAME", help="just the models whose names start so")
    if time_limit is not None:
        parser.add_argument("--time-limit", type=float, default=time_limit, metavar="SECONDS")
    if seeds:
        parser.add_argument("--seeds", type=lambda text: [*map(int, text.split(","))], default=SEEDS, metavar="N,N")
    parser.add_argument("--write", action="store_true", help="put the results into docs/")
    chosen = parser.parse_args()
    if OUT.is_dir() and any(OUT.iterdir()):
        print(f"Runs that are in {OUT} are not repeated. Delete it to measure anew.", file=sys.stderr)
    return chosen


def remembered(file, measure, *arguments):
    """The stored result, or a new one."""
    if not file.exists():
        file.parent.mkdir(parents=True, exist_ok=True)
        draft = file.with_suffix(".part")
        draft.write_text(json.dumps(measure(*arguments)))
        draft.replace(file)
    return json.loads(file.read_text())


def completed(*command, **variables):
    """A failure ends the benchmark. Without PYTHONPATH, another build's `sammy` runs its own code."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | variables
    words = list(map(str, command))
    done = subprocess.run(words, capture_output=True, text=True, errors="replace", env=environment)
    if done.returncode:
        sys.exit(f"{' '.join(word for word in words if word != METER)} failed:\n{done.stdout}{done.stderr}")
    return done


def output_of(*command):
    return completed(*command).stdout


@dataclass(frozen=True)
class Run:
    """`report` is the command's, without the certificate. The files are in `folder`."""

    model: Path
    seed: int
    folder: Path
    seconds: float
    megabytes: float
    report: dict

    @property
    def sample(self):
        return self.folder / "sample.csv"

    @property
    def figures(self):
        first = self.report["history"][0]
        return {
            "seed": self.seed,
            "interactions": self.report["feasible_interactions"],
            "first_rows": first["sample_size"],
            "first_seconds": round(first["seconds"], 2),
            "rows": self.report["sample_size"],
            "bound": self.report["lower_bound"],
            "seconds": round(self.seconds, 2),
            "megabytes": round(self.megabytes),
        }

    def is_proven(self, within=float("inf")):
        return self.report["optimal"] and self.seconds <= within


def run_sammy(group, name, model, time_limit, seed, *flags, command=None):
    """`group` and `name` tell the model and the flags apart from any other's. `command` replaces `sammy`."""
    folder = OUT / group / f"{name}-{time_limit:g}s-seed{seed}"

    def measure():
        files = ["-o", folder / "sample.csv", "--report", folder / "report.json"]
        words = [*(command or [SAMMY]), "sample", model, *files]
        words += ["--workers", WORKERS, "--time-limit", time_limit, "--seed", seed]
        seconds, megabytes = map(float, output_of(sys.executable, "-S", "-c", METER, *words, *flags).split())
        report = json.loads(files[3].read_text("utf-8"))
        del report["certificate"]
        print(f"{folder.name}: {report['lower_bound']} to {report['sample_size']}, {seconds:.1f} s", file=sys.stderr)
        return {"seconds": seconds, "megabytes": megabytes, "report": report}

    return Run(model, seed, folder, **remembered(folder / "run.json", measure))


def run_all(group, models, time_limit, seeds, *flags, command=None):
    """The runs by model's name. They are checked after the last, so that no check takes a core from a run."""
    runs = {
        name: [run_sammy(group, name, model, time_limit, seed, *flags, command=command) for seed in seeds]
        for name, model in models.items()
    }
    with ThreadPoolExecutor(WORKERS) as pool:
        list(pool.map(verify, [run for own in runs.values() for run in own]))
    return runs


def verify(run):
    """The seconds in which `sammy verify` accepts the sample and the report."""

    def measure():
        started = time.monotonic()
        output_of(SAMMY, "verify", run.model, run.sample, "--report", run.folder / "report.json")
        return time.monotonic() - started

    seconds = remembered(run.folder / "verified.json", measure)
    if run.sample.exists() and run.sample.stat().st_size > LARGEST_KEPT:
        run.sample.unlink()
    return seconds
