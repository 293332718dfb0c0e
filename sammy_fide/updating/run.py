"""One update: repair the plan's rows, let the solver choose among them and add to them, and say what became of each."""

import threading
import time
from collections.abc import Callable
from dataclasses import fields, replace
from itertools import islice

import numpy as np

from sammy_fide.formats.plans.reading import Plan
from sammy_fide.model.errors import InputError, StoppedError
from sammy_fide.model.formula import Formula
from sammy_fide.model.renaming import likely_renames
from sammy_fide.model.result import Change, Progress, Repair, Result, Reuse, Update
from sammy_fide.model.sample import Sample
from sammy_fide.solver.solve import solve
from sammy_fide.solver.task import PlanRows, Task
from sammy_fide.updating.repairs import Cells, Repairs
from sammy_fide.verifier.oracle import Job, run_aside

MOST_FORMS = 64  # equally small repairs of one row, among which the solver may choose
SPARE_FORMS = 2_000  # for all rows together, beyond two for each: every form takes a search, and memory in the solver
FORMS_IF_RETIRING = 4  # a changed row then stays only where it costs nothing, which is not worth a long search
MOST_REPAIRED_IF_RETIRING = 300  # rows; if more are invalid, they all retire
SECONDS_PER_CELL = 3e-7  # of a plan that is written as a table


def run_update(
    formula: Formula,
    plan: Plan,
    task: Task,
    retire: bool,
    progress: Callable[[Progress], None] | None,
    stop: threading.Event | None,
) -> Update:
    if not retire and len(plan.sample) > (task.max_size or len(plan.sample)):
        cause = f"the plan's {len(plan.sample):,} rows exceed the maximum size of {task.max_size:,}"
        raise InputError(f"{cause}. Only with --retire may rows go")

    def watch() -> None:
        if progress is not None:
            progress(Progress("repairing the plan", time.monotonic() - task.started, None, 1, lambda: None))
        if stop is not None and stop.is_set():
            raise StoppedError

    began, rows = time.monotonic(), run_aside(lambda job: _Rows(formula, plan, retire, job), watch)
    # Explaining the changes takes about half as long as finding them, and then the plan has to be written.
    afterwards = (time.monotonic() - began) / 2 + len(plan.sample) * len(formula.features) * SECONDS_PER_CELL
    task = replace(task, time_limit=max(0.0, task.time_limit - afterwards), extend=rows.forms, plan=rows.choice)

    def report(state: Progress) -> None:
        if progress is not None:
            progress(replace(state, best=lambda: (best := state.best()) and rows.described(best)))

    return rows.described(solve(formula, task, report, stop))


class _Rows:
    """The `forms` in which the plan's rows may stay, and the `choice` among them that is left to the solver."""

    def __init__(self, formula: Formula, plan: Plan, retire: bool, job: Job) -> None:
        self._formula, self._plan = formula, plan
        repairs = Repairs(formula, plan.sample, job)
        built = [repairs.as_built(row) for row in range(len(plan.sample))]
        num_invalid = sum(cells is None for cells in built)
        most = min(MOST_FORMS, 2 + SPARE_FORMS // max(1, num_invalid))
        if retire:
            most = FORMS_IF_RETIRING * (num_invalid <= MOST_REPAIRED_IF_RETIRING)
        forms: list[Cells] = []
        ranges, self._owners = [], list[int]()  # for each form, its row in the plan
        for row, cells in enumerate(built):
            own = list(islice(repairs.nearest(row), most)) if cells is None else [cells]
            ranges += [range(len(forms), len(forms) + len(own))] if own else []
            forms += own
            self._owners += [row] * len(own)
        table = np.array(forms, np.bool_).reshape(len(forms), len(formula.features))
        self.forms = Sample(list(formula.features), np.packbits(table, axis=1, bitorder="little"))
        unchanged = frozenset(form for form, row in enumerate(self._owners) if built[row] is not None)
        self.choice = PlanRows(tuple(ranges), unchanged, retire)

    def described(self, result: Result) -> Update:
        """The solver's result, with labels and with what became of each row."""
        plan, labels = self._plan, [self._plan.sample.labels[self._owners[form]] for form in result._kept]
        new = tuple(islice(plan.new_labels(), len(result.sample) - len(labels)))
        places = [at for at, form in enumerate(result._kept) if form not in self.choice.unchanged]
        changed = run_aside(lambda job: self._changes([result._kept[at] for at in places], job)) if places else ()
        repairs = tuple(Repair(at, own.on + own.off, own.label) for at, own in zip(places, changed, strict=True))
        assert result.reuse is not None
        reuse = Reuse(len(labels), repairs, tuple(plan.removed), result.reuse.lower_bound)
        result = replace(result, sample=result.sample._with(labels=[*labels, *new]), reuse=reuse)
        staying, repaired, added = set(labels), {own.label for own in changed}, self._added(result.sample)
        return Update(
            **{own.name: getattr(result, own.name) for own in fields(Result)},
            unchanged=tuple(label for label in labels if label not in repaired),
            changed=changed,
            new=new,
            retired=tuple(label for label in plan.sample.labels if label not in staying),
            added_features=added,
            removed_features=tuple(plan.removed),
            likely_renames=tuple(likely_renames(plan.removed, added, plan.known, list(self._formula.features))),
        )

    def _changes(self, forms: list[int], job: Job) -> tuple[Change, ...]:
        repairs = Repairs(self._formula, self._plan.sample, job)
        return tuple(repairs.change(self._owners[form], self.forms.selected(form, form + 1)[0]) for form in forms)

    def _added(self, sample: Sample) -> tuple[str, ...]:
        """The features that the plan did not know. A list of selected features cannot know a dead one."""
        skipped = self._formula._structural.union(self._plan.known)
        unlisted = set(self._plan.sample.features)
        is_ever_on = np.unpackbits(np.bitwise_or.reduce(sample._selected, axis=0), bitorder="little")
        features = zip(sample.features, is_ever_on, strict=False)
        return tuple(name for name, is_on in features if name not in skipped and (is_on or name not in unlisted))
