"""The share of a run that goes to the checks on posts and to the audit of the result.

Each run is `sammy sample` with one worker, in a process of its own. A share is CPU time in the checks over CPU time
of the whole process, so that other work on the machine hardly shows.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import sources
from tests.benchmarks.harness import OUT, options, output_of, remembered
from tests.benchmarks.results import publish, table

METERED = """
import atexit, json, sys, time
from sammy_fide.cli import main
from sammy_fide.solver.checks import audit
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


def measure(model, limit):
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--workers", 1, "--time-limit", limit, "-o", Path(folder, "sample.csv")]
        return json.loads(output_of(sys.executable, "-c", METERED, "sample", model, *flags))


def run(name, model, limit):
    """If the first sample alone takes longer than the limit, that run is also the one with the limit."""
    if limit and run(name, model, 0)["total"] > limit:
        limit = 0
    return remembered(OUT / "checks" / f"{name}-{limit:g}.json", measure, model, limit)


def main():
    chosen = options(__doc__, time_limit=10, seeds=False)
    models, rows, lines = sources.present(sources.published("sammy"), sources.instance, chosen.only), [], []
    for label, limit in (("first sample only", 0), (f"up to {chosen.time_limit:g} s", chosen.time_limit)):
        runs = {name: run(name, model, limit) for name, model in models.items()}
        shares = {name: (spent["posts"] + spent["audit"]) / spent["total"] for name, spent in runs.items()}
        worst = max(shares, key=shares.get)
        rows.append([label, len(shares), f"{statistics.median(shares.values()):.1%}", f"{shares[worst]:.1%}", worst])
        for name, spent in runs.items():
            lines.append({"model": name, "time_limit": limit} | {key: round(spent[key], 3) for key in spent})
    publish("checks", table(["Run", "Instances", "Median share", "Largest share", "On"], rows), chosen.write, lines)


if __name__ == "__main__":
    main()
