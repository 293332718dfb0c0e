"""The share of a run that goes to the checks on posts and to the audit of the result.

python -m tests.benchmarks.checks [INSTANCE...] [--time-limit 10] [--write]

Each run is `sammy sample` with one worker, in a process of its own. A share is CPU time in the checks over CPU time
of the whole process, so that other work on the machine hardly shows.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.harness import OUT, formula_file, publish, published, remembered, table

METERED = """
import atexit, json, sys, time
from sammy_fide.cli import main
from sammy_fide.solver import audit
from sammy_fide.solver.portfolio import board

spent = {"posts": 0.0, "audit": 0.0}

def meter(owner, name, account):
    original = getattr(owner, name)
    def timed(*arguments):
        began = time.thread_time()
        try:
            return original(*arguments)
        finally:
            spent[account] += time.thread_time() - began
    setattr(owner, name, timed)

for name in ("post_sample", "post_exclusive", "post_proof"):
    meter(board.Board, name, "posts")
for name in ("__init__", "check_complete", "check_result"):
    meter(audit.Audit, name, "audit")
atexit.register(lambda: print(json.dumps(spent | {"total": time.process_time()})))
main()
"""


def measure(name, limit):
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--workers", "1", "--time-limit", str(limit), "-o", Path(folder, "sample.csv")]
        command = [sys.executable, "-c", METERED, "sample", formula_file(name), *flags]
        return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def run(name, limit):
    """If the first sample alone takes longer than the limit, that run is also the one with the limit."""
    if limit and run(name, 0)["total"] > limit:
        limit = 0
    return remembered(OUT / "checks" / f"{name}-{limit:g}.json", measure, name, limit)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="*")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    rows = []
    for label, limit in (("first sample only", 0), (f"up to {options.time_limit:g} s", options.time_limit)):
        runs = {name: run(name, limit) for name in published(options.instances)}
        shares = {name: (spent["posts"] + spent["audit"]) / spent["total"] for name, spent in runs.items()}
        worst = max(shares, key=shares.get)
        rows.append([label, len(shares), f"{statistics.median(shares.values()):.1%}", f"{shares[worst]:.1%}", worst])
    publish("checks", table(["Run", "Instances", "Median share", "Largest share", "On"], rows), options.write)


if __name__ == "__main__":
    main()
