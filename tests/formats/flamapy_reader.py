"""Run by a Python that has flamapy: for each model file named, writes FILE.read with its features and clauses."""

import json
import sys
from pathlib import Path

from flamapy.metamodels.fm_metamodel.transformations import FeatureIDEReader, UVLReader
from flamapy.metamodels.pysat_metamodel.transformations import DimacsReader, FmToPysat

for path in sys.argv[1:]:
    model = {".uvl": UVLReader, ".xml": FeatureIDEReader, ".dimacs": DimacsReader}[Path(path).suffix](path).transform()
    cnf = model if path.endswith(".dimacs") else FmToPysat(model).transform()
    names = list(cnf.variables) if cnf is model else [feature.name for feature in model.get_features()]
    features = {name: cnf.variables[name] for name in names}
    Path(path + ".read").write_text(json.dumps([features, list(cnf.get_all_clauses())]))
