"""Run by a finished runtime: import all of Sammy, call each SAT solver, and sample and verify a folder of models."""

import importlib
import pkgutil
import sys
import tempfile

from pysat.solvers import Solver

import sammy_fide
from sammy_fide.solver.sat.engine import CADICAL, KISSAT, KISSAT_WORKS

for module in pkgutil.walk_packages(sammy_fide.__path__, "sammy_fide."):
    if not module.name.endswith(("__main__", "batching.cluster")):  # Dask is an extra
        importlib.import_module(module.name)

# Four pigeons do not fit in three holes, but any three do. Small models may be proven without a SAT solver.
pigeons = [[1, 2, 3], [4, 5, 6], [7, 8, 9], [10, 11, 12]]
apart = [[-one, -other] for one in range(1, 13) for other in range(one + 3, 13, 3)]
for name in (CADICAL, "minisat22", *[KISSAT] * KISSAT_WORKS):
    if [Solver(name, apart + pigeons[:count]).solve() for count in (3, 4)] != [True, False]:
        sys.exit(f"{name} answers wrongly")

with tempfile.TemporaryDirectory() as folder:
    for entry in sammy_fide.batch(sys.argv[1], folder, time_limit=5):
        # A search goes on without a strategy that fails, and only warns of the exception.
        if "Error" in entry.message or not entry.sample or not sammy_fide.verify(entry.model, entry.sample).ok:
            sys.exit(f"{entry.model}: {entry.message or 'the sample is wrong'}")
