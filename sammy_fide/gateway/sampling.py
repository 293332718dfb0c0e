"""An order for a sample, and the calls of the library that it takes."""

import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from sammy_fide import Formula, InputError, Progress, Result, Sample, sample, update, write_report
from sammy_fide._api.io import write_page
from sammy_fide.formats.samples.implied import Implications
from sammy_fide.gateway import differences
from sammy_fide.gateway.order import Order
from sammy_fide.gateway.origin import in_columns, read_origin
from sammy_fide.model.encoding.encode import TreeFormula

_CHECK_IN_ECLIPSE = "right-click this file in Eclipse's Project Explorer, and choose <em>Check Proof with Sammy</em>"


def fulfil(order: Order, progress: Callable[[Progress], None], stop: threading.Event) -> Result:
    formula = theirs = order.cnf()
    if origin := order.origin:
        own = read_origin(origin)
        formula = in_columns(own, origin, theirs.concrete)
        for message in differences.dropped_rules(formula, theirs, len(own.clauses)):
            origin.warn(message)
    rows = order.rows()
    if rows is not None and order.use == "insist":
        _refuse_invalid(rows, formula)
    options: dict[str, Any] = {
        "strength": order.strength,
        "time_limit": max(0.0, order.deadline - time.monotonic()),
        "workers": order.workers or None,
        "seed": order.seed,
        "max_size": order.max_size or None,
        "progress": progress,
        "stop": stop,
    }
    if rows is not None and order.use == "update":
        result: Result = update(_with_abstract(formula, rows), rows, **options)
    else:
        options["resume" if order.use == "resume" else "extend"] = rows
        result = sample(formula, **options)
    if origin:
        for message in differences.rejected_rows(result.sample, theirs):
            origin.warn(message)
    if order.report:
        with _dispensable("proof to check"):
            write_report(result, order.report)
    if order.page:
        with _dispensable("report"):
            write_page(
                result, formula, order.title, Path(order.page), how_to_check=_CHECK_IN_ECLIPSE, with_labels=False
            )
    return result


def _with_abstract(formula: Formula, plan: Sample) -> TreeFormula:
    """The plug-in leaves only abstract features open. They are no part of a product, even where they are covered."""
    abstract = frozenset(plan.features[column] for column in np.flatnonzero(~plan.decided().all(axis=0)))
    parts = formula.num_variables, formula.clauses, formula.features, formula.concrete, formula.rules
    return TreeFormula(*parts, abstract=abstract)


@contextmanager
def _dispensable(output: str) -> Iterator[None]:
    """The sample is worth more than its reports, so a failure to write one is only a warning."""
    try:
        yield
    except (InputError, MemoryError) as error:
        warnings.warn(f"there is no {output}: {str(error) or 'out of memory'}", stacklevel=1)


def _refuse_invalid(rows: Sample, formula: Formula) -> None:
    solver = Implications(formula)
    if not all(formula.clauses) or not solver.allows([]):
        return  # A void model is no fault of a row, and `sample` will name its conflict.
    for number, row in enumerate(rows):
        if not solver.allows([formula.features[name] if on else -formula.features[name] for name, on in row.items()]):
            raise InputError(
                f"initial configuration {number} (counting from 0) is invalid. Let Sammy repair it (-im, "
                "setAllowInitialSolutionModify) or replace it (-ir, setAllowInitialSolutionRemove)."
            )
