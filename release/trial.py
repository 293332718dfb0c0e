"""Run by a finished runtime: import all of Sammy, and sample and verify every model in a folder."""

import importlib
import pkgutil
import sys
import tempfile

import sammy_fide

for module in pkgutil.walk_packages(sammy_fide.__path__, "sammy_fide."):
    if not module.name.endswith(("__main__", "batching.cluster")):  # Dask is an extra
        importlib.import_module(module.name)

with tempfile.TemporaryDirectory() as folder:
    for entry in sammy_fide.batch(sys.argv[1], folder, time_limit=5):
        # A search goes on without a strategy that fails, and only warns of the exception.
        if "Error" in entry.message or not entry.sample or not sammy_fide.verify(entry.model, entry.sample).ok:
            sys.exit(f"{entry.model}: {entry.message or 'the sample is wrong'}")
