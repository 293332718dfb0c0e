"""Fill the page's template."""

import base64
import hashlib
import json
from functools import partial
from html import escape
from importlib.resources import files
from string import Template

import numpy as np

from sammy_fide.model.errors import InputError
from sammy_fide.model.formula import Formula
from sammy_fide.model.result import Milestone, Repair, Result, Update
from sammy_fide.model.sample import Sample
from sammy_fide.model.text import printable
from sammy_fide.page.changes import changes_section
from sammy_fide.page.charts import Axis, line_chart, staircase
from sammy_fide.page.curve import Curve, coverage_curve
from sammy_fide.page.gaps import gaps_section
from sammy_fide.page.proof import explain_proof
from sammy_fide.wording import counted, interaction_noun, listed, reuse_notes, summarise, task_bound, wise

# The matrix shows the first rows of a larger sample, but always every feature.
_MOST_CELLS = 2_000_000
_MOST_ROWS = 1_000
_BLOCK = 256  # rows unpacked at a time
_FATE_KEYS = "".join(f' <i class="fate {fate}"></i> {fate}' for fate in ("unchanged", "changed", "new"))
_RUN_VERIFY = "run <code>sammy verify MODEL SAMPLE --report FILE.json</code>"


def render_page(
    result: Result, formula: Formula, title: str, how_to_check: str | None = None, with_labels: bool = True
) -> str:
    """Configurations appear under the sample's labels, unless the caller puts others in. `how_to_check` is HTML."""
    sample, bound = result.sample, task_bound(result)
    columns = _concrete_columns(sample, formula)
    curve = coverage_curve(sample, columns, result.covered_interactions, result.strength)
    noun = interaction_noun(result.strength)
    shown = min(len(sample), _MOST_ROWS, max(1, _MOST_CELLS // max(1, len(sample.features))))
    standing = "Partial coverage" if not result.complete else "Proven minimal" if len(sample) == bound else "Complete"
    notes: list[str] = []
    sections = gaps_section(sample, result._complete, columns, result.strength) if result._complete else ""
    if isinstance(result, Update):
        sections = changes_section(result, with_labels) + sections
    elif result.reuse:
        notes += reuse_notes(result.reuse, result.lower_bound, partial(_repaired, sample))
    if flags := [f"{flag} {listed(values)}" for flag, values in formula._scope.flags()]:
        notes.insert(0, f"All figures hold for {'; '.join(flags)}.")
    figures = {
        "Configurations": f"{len(sample):,}",
        "Lower bound": f"{bound:,}",
        f"{noun.capitalize()}s covered": f"{result.covered_interactions:,}",
        "Concrete features": f"{len(formula.concrete):,}",
        _time_unit(result).capitalize(): f"{result.seconds:,.1f}",
    }
    script, fates = _asset("page.js"), result._fates()[:shown] if isinstance(result, Update) else []
    return Template(_asset("page.html")).substitute(
        title=escape(title),
        wise=wise(result.strength),
        style=_asset("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        standing=standing,
        standing_class="complete" if result.complete else "partial",
        verdict=escape(summarise(result)),
        notes="".join(f'<p class="note">{escape(note)}</p>' for note in notes),
        figures="".join(f"<div><dt>{name}</dt><dd>{value}</dd></div>" for name, value in figures.items()),
        history_chart=_history_chart(result),
        limit_key="" if result.complete else ' <i class="key limit"></i> size limit',
        sections=sections,
        coverage_chart=_coverage_chart(curve, result.feasible_interactions, noun),
        coverage_caption=_coverage_caption(curve, result.feasible_interactions, result.strength),
        subject="a sample that starts afresh" if bound > result.lower_bound else "a complete sample",
        bound=counted(result.lower_bound, "configuration"),
        proof=explain_proof(result.certificate, result.lower_bound) + _beyond_the_proof(result.lower_bound, bound),
        how_to_check=how_to_check or _RUN_VERIFY,
        matrix_caption=_matrix_caption(shown, len(sample)) + (_FATE_KEYS if fates else ""),
        data=_matrix_data(sample if with_labels else sample._with(labels=()), shown, fates),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _repaired(sample: Sample, repair: Repair) -> str:
    """A repaired configuration, under the name that it was given with and the one that it has now."""
    before, now = printable(repair.label), printable(sample._label(repair.row))
    if before and now and before != now:
        return f"{before}, now {now}"
    return before or now or f"configuration {repair.row}"


def _beyond_the_proof(model_bound: int, bound: int) -> str:
    if bound == model_bound:
        return ""
    return (
        f"<p>The search has also shown that keeping the given configurations takes {bound:,}. "
        "That bound has no certificate, so it cannot be checked.</p>"
    )


def _concrete_columns(sample: Sample, formula: Formula) -> list[int]:
    """One column for each concrete variable, since aliases count once."""
    if sample.features != tuple(formula.features):
        raise InputError("the result is not a sample of this model")
    concrete = set(formula.concrete_variables)
    column_of = {abs(literal): column for column, literal in enumerate(formula.features.values())}
    return sorted(column_of[variable] for variable in concrete)


def _history_chart(result: Result) -> str:
    """The smallest complete sample so far and the bound for the task. A size limit below them is a line of its own."""
    history = list(result._task_history or result.history)
    size = len(result.sample) if result.complete or not history else history[-1].sample_size
    history.append(Milestone(result.seconds, size, task_bound(result)))
    lines = {
        "size": staircase([(step.seconds, max(step.sample_size, step.lower_bound)) for step in history]),
        "bound": staircase([(step.seconds, step.lower_bound) for step in history]),
    }
    if not result.complete:
        lines["limit"] = [(0, len(result.sample)), (result.seconds, len(result.sample))]
    return line_chart(
        "Sample size and lower bound over time",
        Axis(_time_unit(result), max(0.01, *(step.seconds for step in history)), finest=0.001),
        Axis("configurations", 1.1 * max(height for line in lines.values() for _, height in line)),
        lines,
    )


def _coverage_chart(curve: Curve, feasible: int, noun: str) -> str:
    points = [(rows, 100 * covered / feasible if feasible else 100) for rows, covered in curve.points]
    return line_chart(
        "Coverage by number of configurations",
        Axis("configurations tested, in the sample's order", points[-1][0]),
        Axis(f"feasible {noun}s", 100, unit="%"),
        {"size": points},
    )


def _coverage_caption(curve: Curve, feasible: int, strength: int) -> str:
    reached: dict[int, int] = {}
    for percent in (90, 99):
        enough = [rows for rows, covered in curve.points if rows and 100 * covered >= percent * feasible]
        if enough:
            reached[enough[0]] = percent
    marks = ", ".join(f"{percent}% after {rows:,}" for rows, percent in reached.items())
    caption = f"If you stop early: {marks}." if marks and feasible else ""
    if curve.estimated:
        drawn = {1: "{:,} features", 2: "the pairs of {:,} features"}.get(
            strength, f"{{:,}} sets of {strength} features"
        )
        caption += f" Estimated from {drawn.format(curve.drawn)} drawn at random."
    return caption


def _matrix_caption(shown: int, size: int) -> str:
    caption = "A filled cell is a selected feature. Click a column to list its configuration."
    if shown < size:
        caption += (
            f" The sample is too large to show whole: these are the first {shown:,} of its {size:,} configurations."
            " The counts are of all of them."
        )
    return caption


def _matrix_data(sample: Sample, shown: int, fates: list[str]) -> str:
    """JSON that is safe inside a script element. `cells` has a whole number of bytes per feature.

    The plug-in learns its files' names only after the search, so its `ReportFiles` fills in an empty `labels`.
    """
    counts = sum(sample.selected(start, start + _BLOCK).sum(axis=0) for start in range(0, len(sample), _BLOCK))
    cells = np.packbits(sample.selected(0, shown).T, axis=1, bitorder="little")
    data = {
        "labels": list(sample.labels[:shown]) if sample._labels else [],
        "fates": fates,
        "features": sample.features,
        "counts": np.asarray(counts).tolist(),
        "size": len(sample),
        "shown": shown,
        "cells": base64.b64encode(cells.tobytes()).decode(),
    }
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def _time_unit(result: Result) -> str:
    return "seconds" if result.work_limit is None else "units of work"
