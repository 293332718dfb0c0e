"""Smallest pairwise and t-wise samples of feature models, with a proof of how close to the minimum they are.

    >>> import sammy_fide
    >>> result = sammy_fide.sample("sample-models/bicycle.xml", time_limit=10)
    >>> sammy_fide.write_sample(result.sample, "bicycle.csv")

The names in `__all__` are the whole public interface; docs/library.md describes them. Each is imported on first
use, because every SAT child process imports this package and needs none of them.
"""

TYPE_CHECKING = False  # importing `typing` would cost more than all the rest of this module
if TYPE_CHECKING:
    from sammy_fide._api.batches import batch
    from sammy_fide._api.checking import verify
    from sammy_fide._api.io import convert, read_model, read_sample, write_html, write_report, write_sample
    from sammy_fide._api.sampling import ModelInfo, info, sample
    from sammy_fide._api.updates import update
    from sammy_fide.batching.summary import BatchEntry
    from sammy_fide.model.errors import (
        InputError,
        InputWarning,
        InternalError,
        SammyError,
        StoppedError,
        VoidModelError,
    )
    from sammy_fide.model.formula import Formula
    from sammy_fide.model.result import Progress, Result, Update
    from sammy_fide.model.sample import Sample
    from sammy_fide.verifier.verdict import Verdict

    __version__: str

__all__ = [
    "BatchEntry",
    "Formula",
    "InputError",
    "InputWarning",
    "InternalError",
    "ModelInfo",
    "Progress",
    "Result",
    "SammyError",
    "Sample",
    "StoppedError",
    "Update",
    "Verdict",
    "VoidModelError",
    "batch",
    "convert",
    "info",
    "read_model",
    "read_sample",
    "sample",
    "update",
    "verify",
    "write_html",
    "write_report",
    "write_sample",
]

# No subpackage may be named like a public function: importing it would replace the function.
_HOMES = {
    "_api.batches": ("batch",),
    "_api.checking": ("verify",),
    "_api.io": ("convert", "read_model", "read_sample", "write_html", "write_report", "write_sample"),
    "_api.sampling": ("ModelInfo", "info", "sample"),
    "_api.updates": ("update",),
    "batching.summary": ("BatchEntry",),
    "model.errors": ("InputError", "InputWarning", "InternalError", "SammyError", "StoppedError", "VoidModelError"),
    "model.formula": ("Formula",),
    "model.result": ("Progress", "Result", "Update"),
    "model.sample": ("Sample",),
    "verifier.verdict": ("Verdict",),
}

if not TYPE_CHECKING:  # hidden from type checkers, which would otherwise accept any misspelt name

    def __getattr__(name: str) -> object:
        from importlib import import_module

        if name == "__version__":
            return import_module("importlib.metadata").version("sammy-fide")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, "__version__"})
