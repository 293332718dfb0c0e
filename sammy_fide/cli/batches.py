"""`sammy batch`: a progress bar, a line for each model, and a closing sentence."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import sammy_fide
from sammy_fide.batching.summary import SUMMARY, BatchEntry
from sammy_fide.cli.terminal import StatusLine, say
from sammy_fide.cli.windows import expand_wildcards
from sammy_fide.wording import counted, summary


def run_batch(models: list[Path], output: Path, strength: int, **options: Any) -> int:
    """Returns the exit status. The options are those of the library's `batch`."""
    logging.disable()  # Dask logs tracebacks for faults that the batch survives or reports in its own words
    models = expand_wildcards(models)
    announced: set[Path] = set()

    def observe(entries: Sequence[BatchEntry]) -> None:
        ended = [entry for entry in entries if entry.status != "pending"]
        status.update(f"{len(ended):,} of {counted(len(entries), 'model')}", len(ended), len(entries))
        for entry in ended:
            if not entry.reused and entry.model not in announced:
                announced.add(entry.model)
                say(_line(entry, strength))

    with StatusLine("looking for models", bar=True) as status:
        entries = sammy_fide.batch(models, output, strength=strength, progress=observe, **options)
    failed, reused = sum(entry.status == "failed" for entry in entries), sum(entry.reused for entry in entries)
    say(
        f"Sampled {len(entries) - failed:,} of {counted(len(entries), 'model')}"
        + (f" ({reused:,} in an earlier run)" if reused else "")
        + (f"; {failed:,} failed" if failed else "")
        + f". See {output / SUMMARY}."
    )
    return 1 if failed else 0


def _line(entry: BatchEntry, strength: int) -> str:
    if entry.sample_size is None or (feasible := entry.feasible_interactions) is None:
        return f"{entry.model} failed: {entry.message}"
    sentence = summary(entry.sample_size, feasible, feasible, entry.lower_bound, strength)
    return "\n  ".join([f"{entry.model}: {sentence}", *entry.message.splitlines()])
