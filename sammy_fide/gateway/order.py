"""What Java asks for, and the calls of the library that it takes."""

import threading
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sammy_fide import Formula, InputError, Progress, Result, Sample, sample, write_html
from sammy_fide.gateway import differences, wire
from sammy_fide.gateway.origin import Origin, in_columns, read_origin


@dataclass(frozen=True)
class Order:
    """The strings are as `wire` decodes them, and 0 or an empty string stands for what was not asked for.

    `use` says what becomes of the `given` rows: `resume` and `extend` are those of `sample`, and `insist` is `extend`
    that refuses an invalid row instead of repairing it.
    """

    names: Sequence[str]
    clauses: str
    concrete: str
    given: str
    use: str
    max_size: int
    deadline: float
    workers: int
    seed: int
    origin: Origin | None = None
    report: str = ""
    title: str = ""
    strength: int = 2


def fulfil(order: Order, progress: Callable[[Progress], None], stop: threading.Event) -> Result:
    formula = theirs = wire.decode_formula(order.names, order.clauses, order.concrete)
    if origin := order.origin:
        own = read_origin(origin)
        formula = in_columns(own, origin, theirs.concrete)
        for message in differences.dropped_rules(formula, theirs, len(own.clauses)):
            origin.warn(message)
    rows = wire.decode_rows(order.given, order.names) if order.given else None
    if rows is not None and order.use == "insist":
        _refuse_invalid(rows, formula)
    result = sample(
        formula,
        strength=order.strength,
        time_limit=max(0.0, order.deadline - time.monotonic()),
        workers=order.workers or None,
        seed=order.seed,
        max_size=order.max_size or None,
        extend=None if order.use == "resume" else rows,
        resume=rows if order.use == "resume" else None,
        progress=progress,
        stop=stop,
    )
    if origin:
        for message in differences.rejected_rows(result.sample, theirs):
            origin.warn(message)
    if order.report:
        try:
            write_html(result, order.report, model=formula, title=order.title)
        except (InputError, MemoryError) as error:  # The sample is worth more than its page.
            warnings.warn(f"there is no report: {str(error) or 'out of memory'}", stacklevel=1)
    return result


def _refuse_invalid(rows: Sample, formula: Formula) -> None:
    from pysat.solvers import Minisat22

    if not all(formula.clauses):
        return
    with Minisat22(bootstrap_with=formula.clauses) as solver:
        # Unlike `solve`, this lets go of the interpreter lock, so Java's calls are answered meanwhile.
        if not solver.solve_limited(expect_interrupt=True):
            return  # A void model is no fault of a row, and `sample` will name its conflict.
        for number, row in enumerate(rows):
            literals = [formula.features[name] if on else -formula.features[name] for name, on in row.items()]
            if not solver.solve_limited(literals, expect_interrupt=True):
                raise InputError(
                    f"initial configuration {number} (counting from 0) is invalid. Let Sammy repair it (-im, "
                    "setAllowInitialSolutionModify) or replace it (-ir, setAllowInitialSolutionRemove)."
                )
