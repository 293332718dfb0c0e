"""Other samplers, where the user supplies them, on the benchmark's formulas.

FEATUREIDE_LIB names a folder with FeatureIDE's jars. SAMPLINGCA and CAMPACTOR name those two programs.
"""

import json
import os
import re
import subprocess
import tempfile
import threading
import time
from pathlib import Path

import sammy_fide
from tests.benchmarks.harness import formula_file

HAS_YASA = "FEATUREIDE_LIB" in os.environ
HAS_CAMPACTOR = "SAMPLINGCA" in os.environ and "CAMPACTOR" in os.environ


def write_dimacs(name, folder):
    formula, path = sammy_fide.read_model(formula_file(name)), Path(folder) / "formula.cnf"
    clauses = "".join(" ".join(map(str, [*dict.fromkeys(clause), 0])) + "\n" for clause in formula.clauses)
    path.write_text(f"p cnf {formula.num_variables} {len(formula.clauses)}\n{clauses}")
    return path, len(formula.concrete_variables)


def yasa(name, cap, limit=2**31 - 1):
    """Its time leaves out starting Java and reading. `rows` is None if it was stopped at the cap."""
    with tempfile.TemporaryDirectory() as folder:
        path, concrete = write_dimacs(name, folder)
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


def campactor(name, cap):
    """SamplingCA, then CAmpactor on its output, within the cap together. Both cover all variables."""
    with tempfile.TemporaryDirectory() as folder:
        path, _ = write_dimacs(name, folder)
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
