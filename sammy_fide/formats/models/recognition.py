"""Telling a model's format from the beginning of its text, without loading any reader."""

import re

from sammy_fide.formats.place import Place
from sammy_fide.formats.xml_document import root_tag

_UVL_START = re.compile(
    r"(?>(?:\s+|//[^\n]*|/\*.*?\*/)*)(?:namespace|include|imports|features|constraints)(?![\w;,])", re.S
)
_DIMACS_START = re.compile(r"(?>(?:\s+|c[^\n]*)*)p[ \t]+\w+[ \t]|\s*c(?:\s|\Z)", re.IGNORECASE)
_SCM_KEY = re.compile(r'"(?:cnf_clauses|num_variables|num_concrete_features|labels)"\s*:\s*[\[{0-9]')


def is_featureide_xml(place: Place, text: str) -> bool:
    return root_tag(text) in ("featureModel", "extendedFeatureModel")


def is_sxfm(place: Place, text: str) -> bool:
    return root_tag(text) == "feature_model"


def is_uvl(place: Place, text: str) -> bool:
    return _UVL_START.match(text) is not None


def is_dimacs(place: Place, text: str) -> bool:
    return _DIMACS_START.match(text) is not None


def is_scm_json(place: Place, text: str) -> bool:
    """Other tools keep their models in JSON too, so the name or one of the keys must show it."""
    return bool(re.match(r"\s*[\[{]", text) and (".scm.json" in (place.file or "").lower() or _SCM_KEY.search(text)))
