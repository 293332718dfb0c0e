"""Other samplers on the paper's instances, where the user supplies them, beside the runs of `paper`.

FEATUREIDE_LIB names a folder with FeatureIDE's jars. SAMPLINGCA and CAMPACTOR name those two programs.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from statistics import geometric_mean

import sammy_fide
from tests.benchmarks import sources
from tests.benchmarks.harness import OUT, options, remembered, run_all
from tests.benchmarks.results import medians, publish, table

HAS_YASA = "FEATUREIDE_LIB" in os.environ
HAS_CAMPACTOR = "SAMPLINGCA" in os.environ and "CAMPACTOR" in os.environ
PEER_SECONDS = 20


def write_dimacs(model, folder):
    formula, path = sammy_fide.read_model(model), Path(folder) / "formula.cnf"
    clauses = "".join(" ".join(map(str, [*dict.fromkeys(clause), 0])) + "\n" for clause in formula.clauses)
    path.write_text(f"p cnf {formula.num_variables} {len(formula.clauses)}\n{clauses}")
    return path, len(formula.concrete_variables)


def yasa(model, cap, limit=2**31 - 1):
    """Its time leaves out starting Java and reading. `rows` is None if it was stopped at the cap."""
    with tempfile.TemporaryDirectory() as folder:
        path, concrete = write_dimacs(model, folder)
        jars = Path(os.environ["FEATUREIDE_LIB"]) / "*"
        command = ["java", "-cp", jars, Path(__file__).with_name("yasa.java"), path, str(concrete), str(limit)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            if process.stdout.readline().strip() != "started":
                raise RuntimeError("YASA did not start")
            timer = threading.Timer(cap, process.kill)
            timer.start()
            lines = process.stdout.readlines()
            timer.cancel()
    if process.returncode > 0:
        raise RuntimeError("YASA failed")
    if process.returncode:
        return {"seconds": cap, "rows": None}
    return {"seconds": float(lines[0]), "rows": [json.loads(line)[:concrete] for line in lines[1:]]}


def campactor(model, cap):
    """SamplingCA, then CAmpactor on its output, within the cap together. Both cover all variables."""
    with tempfile.TemporaryDirectory() as folder:
        path, _ = write_dimacs(model, folder)
        first, final, started = Path(folder) / "first", Path(folder) / "final", time.monotonic()
        commands = [
            [
                os.environ["SAMPLINGCA"],
                "-input_cnf_path",
                path,
                "-output_testcase_path",
                first,
                "-seed",
                "1",
                "-use_formula_simplification",
                "0",
            ],
            [os.environ["CAMPACTOR"], "-i", path, "--init_PCA_path", first, "-o", final, "--nosimplcnf"],
        ]
        log = b""
        try:
            for command in commands:
                left = cap - (time.monotonic() - started)
                subprocess.run(["stdbuf", "-oL", *command], capture_output=True, cwd=folder, timeout=left, check=True)
        except subprocess.TimeoutExpired as stopped:
            log = stopped.stdout or b""
        sizes = [len(file.read_text().splitlines()) for file in (first, final) if file.exists()]
        sizes += map(int, re.findall(rb"current PCA size: (\d+)", log))
    return {"seconds": time.monotonic() - started, "size": min(filter(None, sizes), default=None)}


def yasa_size(model, cap):
    run = yasa(model, cap)
    return {"seconds": run["seconds"], "size": run["rows"] and len(run["rows"])}


def covers_all_variables(model):
    formula = sammy_fide.read_model(model)
    return len(formula.concrete_variables) == formula.num_variables


def compared(label, peer, models, ours):
    """A row of the table, and a line for each model."""
    theirs = {
        name: remembered(OUT / "peers" / label / f"{name}.json", peer, model, PEER_SECONDS)
        for name, model in models.items()
    }
    sizes = {name: run["size"] for name, run in theirs.items() if run["size"]}
    ratios = [
        f"{geometric_mean(ours[name][key] / size for name, size in sizes.items()):.2f}" if sizes else ""
        for key in ("first_rows", "rows")
    ]
    smaller = sum(size < ours[name]["rows"] for name, size in sizes.items())
    lines = [
        {"peer": label, "model": name, "rows": run["size"], "seconds": round(run["seconds"], 2)}
        for name, run in theirs.items()
    ]
    return [label, len(models), len(sizes), *ratios, smaller], lines


def main():
    chosen = options(__doc__, time_limit=60)
    if not HAS_YASA and not HAS_CAMPACTOR:
        sys.exit("Name a peer: FEATUREIDE_LIB=DIR, or SAMPLINGCA=FILE and CAMPACTOR=FILE")
    models = sources.present(sources.published("sammy"), sources.instance, chosen.only)
    ours = {name: medians(own) for name, own in run_all("paper", models, chosen.time_limit, chosen.seeds).items()}
    results = [compared("YASA", yasa_size, models, ours)] if HAS_YASA else []
    if HAS_CAMPACTOR:
        suited = {name: model for name, model in models.items() if covers_all_variables(model)}
        results.append(compared("CAmpactor", campactor, suited, ours))
    header = ["Peer", "Instances", "With a sample", "Sammy's first / peer's", "Sammy's last / peer's", "Peer's smaller"]
    lines = [line for _, own in results for line in own]
    publish("peers", table(header, [row for row, _ in results]), chosen.write, lines)


if __name__ == "__main__":
    main()
